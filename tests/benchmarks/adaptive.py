"""Jin's Tables 1 and 2, the intervals' coverage, and the cost of many rows."""

import time
import tracemalloc

import numpy as np

from kernelcore.adaptive import ERROR_LAWS, adaptive_regression
from kernelcore.adaptive.estimators import fit_location, fit_regression
from kernelcore.simulation.jin.cells import CELLS, Cell, draw, replicate

SEED = 0


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(title, *names):
    print(f"\n### {title}\n")
    row(*names)
    print("|" + "---|" * len(names))


def rmse(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


def interval(cell, index):
    """The adaptive interval of one replication, whose truth is 0."""
    x, y = draw(cell, SEED, index)
    return fit_location(y).interval if cell.model == "location" else fit_regression(x, y).intervals[0]


def accuracy(model, title, replications):
    cells = [cell for cell in CELLS if cell.model == model]
    rivals = [name for name in cells[0].published if name != "adaptive"]
    header(title, "Errors", "n", "Ours", "Jin", "Ratio", *rivals)
    for cell in cells:
        runs = [replicate(cell, SEED, index) for index in range(replications)]
        ours = {name: rmse([run[name] for run in runs]) for name in cell.published}
        default, published = ours["adaptive"], cell.published["adaptive"]
        row(
            ERROR_LAWS[cell.law].label,
            cell.n,
            f"{default:.3f}",
            f"{published:.3f}",
            f"{default / published:.2f}",
            *(f"{ours[name]:.3f} ({cell.published[name]:.3f})".replace("inf", "∞") for name in rivals),
        )


def coverage(replications):
    def covered(cell):
        intervals = (interval(cell, index) for index in range(replications))
        return f"{np.mean([low < 0 < high for low, high in intervals]):.1%}"

    header("Coverage of 95% intervals at n = 200", "Errors", "Location", "Slope")
    for name, law in ERROR_LAWS.items():
        location = covered(Cell("location", name, 200, {})) if law.symmetric else "not symmetric"
        row(law.label, location, covered(Cell("regression", name, 200, {})))


def scaling():
    header("Cost with 10 predictors and t₃ errors", "Rows", "CPU seconds", "Peak MB", "Peak over size of X")
    rng = np.random.default_rng(SEED)
    for n in 10**4, 10**5, 10**6:
        X, y = rng.normal(size=(n, 10)), ERROR_LAWS["t3"].draw(n, rng)
        start = time.process_time()
        adaptive_regression(X, y)
        seconds = time.process_time() - start
        # Tracing slows the fit, so it is a run of its own.
        tracemalloc.start()
        adaptive_regression(X, y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        row(f"{n:,}", f"{seconds:.2f}", f"{peak / 1e6:.0f}", f"{peak / X.nbytes:.1f}")


def main(replications=2000):
    print(f"RMSE over {replications:,} replications. A rival's published figure is in brackets.")
    accuracy("location", "Location (Table 1)", replications)
    accuracy("regression", "Slope (Table 2)", replications)
    coverage(replications)
    scaling()
