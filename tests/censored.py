"""A table with each kind of censored column, for the tests of the model, the plots and the app."""

import numpy as np
import pandas as pd

import kernelcore as kc

_rng = np.random.default_rng(0)
N = 400
LEAD = _rng.lognormal(3.1, 0.7, N).round(2)
_event, _end = _rng.weibull(1.5, N) * 1000, _rng.uniform(300, 1200, N)
FRAME = pd.DataFrame(
    {
        "time": np.minimum(_event, _end).round(1),
        "status": (_event <= _end).astype(int),
        "lead": np.where(LEAD < 15, "<15", LEAD.astype(str)),  # about 30% are censored
        "zinc": np.where(LEAD < 6, "<6", LEAD.astype(str)),  # about 3%
        "income": np.minimum(_rng.gamma(6, 10, N).round(3), 99.999),
        "score": np.where(_rng.random(N) < 0.4, 99.0, _rng.gamma(6, 0.2, N).round(2)),
        "wild": np.r_[["1e5"], ["40"] * 99, np.where(LEAD < 15, "<15", LEAD.astype(str))[100:]],
        "site": ["a", "b"] * (N // 2),
    }
)
CSV = FRAME.to_csv(index=False).encode()
TABLE = kc.read_table(CSV, name="data.csv")
