"""Results that all sessions share, since a class opens the same examples and lessons at the same time."""

from functools import lru_cache

from kernelcore.for_app import DENSITIES
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

# Limits on the cache's memory. Both are judgements.
_MOST_CACHED = 16
_LARGEST_SHARED_N = 10_000


def is_shareable(recipe: Recipe) -> bool:
    """Whether the recipe gives an example or a small simulated sample, and holds nothing of the visitor's."""
    if recipe.file is not None or recipe.density not in DENSITIES:
        return False
    return recipe.source == "example" or (recipe.source == "known" and recipe.n <= _LARGEST_SHARED_N)


@lru_cache(_MOST_CACHED)
def shared_results(recipe: Recipe) -> Results:
    """The results for a shareable recipe, with all other settings at their defaults. Never alter them."""
    results = Results(load(recipe))
    results.work_ahead()
    return results
