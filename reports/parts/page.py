"""A page as plain data, so that one description gives the HTML and the exported files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from .chart import Chart
from .table import Table


@dataclass(frozen=True)
class Text:
    """A paragraph, after its `lead` in bold."""

    text: str
    tone: Literal["plain", "finding", "warning", "failure"] = "plain"
    lead: str = ""


@dataclass(frozen=True)
class Facts:
    """A few figures in large type, each with its label."""

    values: Mapping[str, str]


@dataclass(frozen=True)
class Group:
    """Blocks under a heading. Charts that are not `wide` stand side by side."""

    title: str
    blocks: Sequence["Block"]
    folded: bool = False


@dataclass(frozen=True)
class Cards:
    """Short runs of blocks, three to a row. Their charts keep their notes for the export."""

    cards: Sequence[Sequence["Block"]]


Block = Text | Facts | Group | Cards | Table | Chart


@dataclass(frozen=True)
class Section:
    """A part of the page with an entry in its menu. `name` is its anchor."""

    name: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """One HTML file. `data` holds JSON values to embed, by element id."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    data: Mapping[str, Any] = field(default_factory=dict)

    def blocks(self) -> Iterator[Block]:
        """Every block, with the groups opened."""
        for section in self.sections:
            yield from _opened(section.blocks)


def _opened(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Cards):
            yield from _opened([each for card in block.cards for each in card])
        else:
            yield from _opened(block.blocks) if isinstance(block, Group) else [block]
