"""Results that all sessions share, since a class opens the same examples and lessons at the same time."""

from functools import lru_cache

from kernelcore.for_app import DENSITIES
from kernelcore.model.recipe import Recipe, load
from kernelcore.model.results import Results

_MOST_KEPT = 16
_LARGEST_KEPT = 10_000  # values from a known density


def is_common(recipe: Recipe) -> bool:
    """Whether it gives a small sample of the app's own, and holds no file or mixture of the visitor's.

    A recipe keeps an uploaded file while other data are shown, so its ``source`` does not tell.
    """
    if recipe.file is not None or recipe.density not in DENSITIES:
        return False
    return recipe.source == "example" or (recipe.source == "known" and recipe.n <= _LARGEST_KEPT)


@lru_cache(_MOST_KEPT)
def common_results(recipe: Recipe) -> Results:
    """The results for such a recipe, with every other setting as a page opens. They never change."""
    results = Results(load(recipe))
    results.work_ahead()
    return results
