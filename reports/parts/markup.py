"""Pages and blocks as HTML. Every text is escaped by the templates."""

import base64
import gzip
import json
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ...instances.writing.atomic import write_text
from ...instances.writing.json_instance import json_value
from . import words
from .chart import Chart
from .drawing import inline_svgs
from .page import Block, Page
from .palette import Palette
from .table import Table

_TEMPLATES = Path(__file__).parent.parent / "templates"


def write_page(page: Page, path: str | Path) -> Path:
    """Write `page` as one HTML file that needs nothing else."""
    drawn = inline_svgs([block for block in page.blocks() if isinstance(block, Chart)])
    write_text(page_html(page, lambda chart: drawn[id(chart)]), path)
    return Path(path)


def page_html(page: Page, svg: Callable[[Chart], str]) -> str:
    return _environment().get_template("page.html.j2").render(page=page, svg=svg)


def fragment(blocks: Sequence[Block]) -> str:
    """`blocks` with their style and without scripts, to stand inside another page."""
    return _environment().get_template("fragment.html.j2").render(blocks=blocks, svg=Chart.inline_svg)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: words.text(value) if type(value) is str else value,
    )
    environment.policies["json.dumps_kwargs"] = {"default": json_value}
    environment.globals.update(
        style=Markup((_TEMPLATES / "page.css").read_text(encoding="utf-8") + Palette.css()),
        script=Markup((_TEMPLATES / "tables.js").read_text(encoding="utf-8")),
        kind=lambda block: type(block).__name__,
        cells=_cells,
        packed=_packed,
    )
    return environment


def _cells(table: Table) -> list[dict[str, Any]]:
    """Per column, the texts, the classes and, for numbers, each row's place in their order."""
    return [
        {
            "texts": table.texts(column),
            "marks": table.marks(column),
            "order": (
                table.frame[column.sources[0]].rank(method="dense").fillna(0).astype(int).tolist()
                if table.is_numeric(column)
                else None
            ),
        }
        for column in table.columns
    ]


def _packed(cells: list[dict[str, Any]]) -> str:
    """The whole table for the page's script. Compressed columns keep tens of thousands of rows small."""
    return base64.b64encode(gzip.compress(json.dumps(cells).encode(), compresslevel=6, mtime=0)).decode()
