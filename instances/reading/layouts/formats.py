"""The layouts of the public benchmark sets, each with the signs that tell it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..draft import Draft
from ..options import Options
from . import cicirello, due_dates, matrix, matta, pairs, shops, taillard_blocks
from .lines import Lines


@dataclass(frozen=True)
class Layout:
    """A layout.

    Attributes
    ----------
    named, marked
        Patterns for the file's name and for its text that say that it has this layout.
    by_shape
        Whether it is safe to recognise it by the lengths of its rows alone.
    caution
        The assumption for a file that only its shape identifies.
    """

    parse: Callable[[Lines, Options], list[Draft]]
    named: str = "(?!)"
    marked: str = "(?!)"
    by_shape: bool = True
    caution: str | None = None


LAYOUTS = {
    "orlib-open-shop": Layout(
        taillard_blocks.times_and_machines, marked=taillard_blocks.ROUTED_MARK, by_shape=False
    ),
    "taillard-flow-shop": Layout(taillard_blocks.flow_shops, marked=taillard_blocks.FLOW_SHOP_MARK),
    "orlib-flow-shop": Layout(pairs.machine_time_pairs, marked=pairs.NAME_MARK),
    "taillard": Layout(matrix.job_rows, rf"tai_\d+x\d+_\d+|{matrix.BRUCKER_NAME}"),
    "taillard-transposed": Layout(matrix.machine_rows, r"tai\d\d_\d\d_\d\d", r"#Number of jobs numbers of"),
    "carlier-neron": Layout(
        shops.stage_rows,
        r"j\d+c\d+[a-z]\d+|instancia_\d+_\d+_\d+",
        caution="read as a hybrid flow shop with a row per stage; --format naderi reads a row per job",
    ),
    "naderi": Layout(shops.flow_job_rows),
    "pessoa": Layout(
        due_dates.pessoa,
        r"wt\d+-\d+m-\d+",
        caution="by their shape, the rows are durations, weights and due dates, as in --format pessoa",
    ),
    "orlib-wt": Layout(due_dates.orlib_wt, r"wt\d+"),
    "tanaka": Layout(
        due_dates.tanaka,
        r"\d+_\d\d_\d\d_\d\d_\d\d\d",
        r"#.{0,20}ptime\s+ddate",
        caution="by their shape, the columns are job, duration and due date, as in --format tanaka",
    ),
    "cicirello": Layout(cicirello.cicirello, marked=cicirello.MARK, by_shape=False),
    "matta": Layout(matta.matta, marked=matta.MARK, by_shape=False),
    "sks": Layout(
        due_dates.sks,
        r"sks\d+[a-z]?",
        caution="by their shape, the columns are duration, release date, due date, earliness weight "
        "and tardiness weight, as in --format sks",
    ),
}

ALIASES = {
    "brucker": "taillard",
    "taillard-open-shop": "taillard",
    "fernandez-viagas": "carlier-neron",
    "naderi-hfs": "naderi",
}
