"""The recommended estimate as a scikit-learn estimator. It needs the extra ``kernelcore[sklearn]``."""

try:
    from .estimator import DensityEstimator
except ImportError as error:
    if (error.name or "").partition(".")[0] != "sklearn":
        raise
    raise ImportError(
        "kernelcore.sklearn needs scikit-learn 1.6 or later. Install the extra: pip install -e '.[sklearn]' "
        "in a clone, or pip install --upgrade scikit-learn."
    ) from error

__all__ = ["DensityEstimator"]
