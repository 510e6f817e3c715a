"""A file of repeated measures in shuffled order, with two chains beside them."""

import numpy as np
import pandas as pd
from scipy import signal

import kernelcore as kc

PEOPLE, VISITS = 60, 10
N = PEOPLE * VISITS
_RNG = np.random.default_rng(0)
_WHO = _RNG.permutation(np.repeat(np.arange(PEOPLE), VISITS))
_LEVEL = _RNG.normal(100, 10, PEOPLE)[_WHO] + _RNG.normal(0, 3, N)
_CHAINS = signal.lfilter([1], [1, -0.9], _RNG.normal(size=(2, N // 2)))
_WILD = np.where(_RNG.random(N) < 0.2, 0, _LEVEL)
_WILD[:2] = 5000, 6000
FRAME = pd.DataFrame(
    {
        "level": _LEVEL,
        "who": _WHO + 300,
        "arm": np.where(_WHO % 2, "a", "b"),
        "noise": _RNG.normal(size=N),
        "wild": _WILD,  # with a point mass and outliers
        "walk": _CHAINS.ravel(),
        "draw": _CHAINS.T.ravel(),  # the same two chains, by turns
        "chain": np.tile(["first", "second"], N // 2),
    }
).round(3)
CSV = FRAME.to_csv(index=False).encode()
TABLE = kc.read_table(CSV, name="data.csv")
