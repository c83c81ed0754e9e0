"""Keeps models within memory."""

from ...runtime.search import Search

MOST_VARIABLES = 250_000


def fits(search: Search, size: int, model: str) -> bool:
    """Whether a model of about `size` variables or constraints may be built. If not, the result says so."""
    if size > MOST_VARIABLES:
        search.note(
            skipped=f"the {model} model would have a size of {size:,}; the limit is {MOST_VARIABLES:,}"
        )
    return size <= MOST_VARIABLES
