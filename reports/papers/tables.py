"""A paper's table, with our figures beside its own."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..parts import words
from ..parts.page import Block, Group, Text
from ..parts.table import Column, Table
from .published import ALL, published
from .rows import Row

PUBLISHED, OURS = "published", "ours"
PAGE = 70
AVERAGES = (
    " In brackets after a mean are the median, and the deviation of the totals: 100 · Σ excess / Σ base."
)
_FAIRNESS = (
    "Our figures come from our implementation of the paper's text, on another machine. They are not from the "
    "authors' code. A mean covers the instances that all methods of its row finished."
)


def figure(value: Any) -> str:
    """A mean with all the digits that a paper prints."""
    return words.rounded(value) if words.absent(value) or abs(value) < 0.1 else words.number(round(value, 2))


def introduction(citation: str, *differences: str) -> list[Block]:
    return [Text(f"{citation} {_FAIRNESS}"), *(Text(text, "warning") for text in differences)]


def group(title: str, *blocks: Block | None) -> Group:
    """What there is to show for one of the paper's tables."""
    return Group(title, [each for each in blocks if each] or [Text("This study has no runs for this table.")])


def beside(
    name: str,
    title: str,
    keys: Mapping[str, str],
    values: Mapping[str, str],
    ours: Sequence[Row],
    note: str = "",
    shows: Mapping[str, Callable[[Any], str]] | None = None,
) -> Table | None:
    """Each of our rows under the row of the published table `name` that has the same keys.

    `keys` and `values` give the heading of each column, and `shows` the text of those that are no `figure`.
    """
    if not ours:
        return None
    theirs = {tuple(row[key] for key in keys): row for row in published(name, list(keys)).to_dict("records")}
    ran = [tuple(row[key] for key in keys) for row in ours]
    rows: list[Mapping[Any, Any]] = []
    for place, row in zip(ran, ours, strict=True):
        rows += [theirs[place] | {"figures": PUBLISHED}] if place in theirs else []
        rows.append(row | {"figures": OURS})
    if absent := len(theirs.keys() - ran):
        note += f" This study lacks {absent} of the paper's rows."
        note += ' The published row "all" includes them.' * (ran[-1][0] == ALL)
    texts = {**keys, "figures": "Figures"}
    columns = [_column(key, heading, words.text) for key, heading in texts.items()]
    means = [key for key in values if any(f"{key} median" in row for row in ours)]
    columns += [
        _mean_column(key, heading) if key in means else _column(key, heading, (shows or {}).get(key, figure))
        for key, heading in values.items()
    ]
    beside_means = [name for key in means for name in other_averages(key)]
    frame = pd.DataFrame(rows).reindex(columns=[*texts, *values, *beside_means])
    note += AVERAGES * bool(means)
    return Table(name, title, frame, columns, note.strip(), PAGE)


def _column(key: str, heading: str, show: Callable[[Any], str]) -> Column:
    return Column(
        heading,
        (key, "figures"),
        lambda value, _: show(value),
        lambda _, figures: PUBLISHED * (figures == PUBLISHED),
    )


def _mean_column(key: str, heading: str) -> Column:
    return Column(
        heading,
        (key, *other_averages(key), "figures"),
        lambda mean, median, totals, _: figure(mean) + brackets(median, totals),
        lambda *cells: PUBLISHED * (cells[-1] == PUBLISHED),
    )


def other_averages(key: str) -> tuple[str, str]:
    return f"{key} median", f"{key} totals"


def brackets(median: Any, totals: Any) -> str:
    return "" if median is None and totals is None else f" ({words.rounded(median)}; {words.rounded(totals)})"
