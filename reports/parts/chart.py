"""A chart, drawn by Matplotlib in one style for the page and for export."""

from __future__ import annotations

import html
import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import words
from .palette import INK, MUTED, RULE

if TYPE_CHECKING:
    from matplotlib.collections import Collection
    from matplotlib.figure import Figure

HALF_WIDTH, FULL_WIDTH = 5.6, 11.4  # inches

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a name such as $x$ is text
    "text.color": INK,
    "font.size": 9.5,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "schedgap",
    "pdf.fonttype": 42,  # journals refuse Type 3
    "savefig.dpi": 200,
}
_TIP = "tip:"
_TIP_LINK = re.compile(rf'<a xlink:href="{_TIP}([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)


@dataclass(frozen=True)
class Chart:
    """A figure with a title.

    Attributes
    ----------
    name
        The stem of its exported files, and its anchor in the page.
    draw
        Fills an empty figure, and may change its height.
    wide
        Whether it takes the whole width of the page rather than half.
    """

    name: str
    title: str
    draw: Callable[[Figure], None]
    note: str = ""
    wide: bool = False

    def save(self, targets: dict[str, Path | io.StringIO]) -> None:
        """Draw once, and write a file per format, such as "svg" or "pdf"."""
        from matplotlib import style
        from matplotlib.figure import Figure

        with style.context(["default", _STYLE]), warnings.catch_warnings():
            if "pdf" not in targets:  # in SVG the viewer's fonts draw the text
                warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure = Figure(figsize=(FULL_WIDTH if self.wide else HALF_WIDTH, 3.9), layout="constrained")
            self.draw(figure)
            settle_layout(figure)
            for kind in sorted(targets, key=lambda kind: kind != "svg"):
                if kind == "svg":
                    _write_svg(figure, targets[kind])
                    for collection in (each for axes in figure.axes for each in axes.collections):
                        collection.set_urls([None])
                else:
                    figure.savefig(targets[kind], format=kind, metadata={"CreationDate": None})

    def inline_svg(self) -> str:
        """The chart as an element of an HTML page."""
        buffer = io.StringIO()
        self.save({"svg": buffer})
        svg = buffer.getvalue()
        svg = re.sub(r"<(metadata|style)\b.*?</\1>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
        svg = re.sub(r'<g id="[^"]*"', "<g", svg)
        # Several charts share one page, and so one space of ids.
        return re.sub(r"<[^>]+>", lambda tag: _own_ids(tag[0], self.name), svg)


def settle_layout(figure: Figure) -> None:
    """Lay the figure out once, rather than for each file."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def add_tips(collection: Collection, tips: Sequence[str]) -> None:
    """Give each shape a text that shows under the pointer in SVG."""
    collection.set_urls([_TIP + words.text(tip).encode().hex() for tip in tips])


def _write_svg(figure: Figure, target: Path | io.StringIO) -> None:
    def titled(link: re.Match[str]) -> str:
        return f"<g><title>{html.escape(bytes.fromhex(link[1]).decode())}</title>{link[2]}</g>"

    def compact(path: re.Match[str]) -> str:
        return re.sub(r"(\.\d\d)\d+", r"\1", " ".join(path[0].split()))

    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    svg = _TIP_LINK.sub(titled, re.sub(r"<path [^>]*>", compact, buffer.getvalue()))
    svg = re.sub(r">\s*\n\s*<", "><", svg)
    if isinstance(target, Path):
        target.write_text(svg, encoding="utf-8")
    else:
        target.write(svg)


def _own_ids(tag: str, name: str) -> str:
    return re.sub(r'( id="|url\(#|href="#)', rf"\g<1>{name}-", tag)
