"""The one reader of job tables: it picks the sheet and the problem."""

from ....errors import InputError, unknown
from ....problems import catalogue
from ...draft import Draft
from ...options import Options
from ..cells.grid import Grid
from ..roles.job_rows import drop_footer
from ..roles.settings import with_settings
from ..roles.sheets import choose_sheet
from ..roles.table import Table, to_table, with_mapping
from ..roles.vocabulary import JOBS
from .machines import is_machine_sheet, machine_table
from .shop import shop_draft
from .single_stage import single_stage_draft

# The options that cannot change which instance a table describes.
_NEUTRAL = ("format", "index", "name", "encoding", "delimiter")


def table_draft(grids: list[Grid], options: Options, source: object) -> Draft:
    """The instance in a table, or in the sheets of a workbook."""
    for role in options.columns:
        if role not in JOBS.roles.values():
            raise unknown("role", role, dict.fromkeys(JOBS.roles.values()), "for --column")
    others = [
        grid for grid in grids if len(grids) > 1 and grid.sheet != options.sheet and is_machine_sheet(grid)
    ]
    candidates = grids if options.sheet else [grid for grid in grids if grid not in others] or grids
    grid = choose_sheet(candidates, with_mapping(JOBS, options), options.sheet)
    others = [other for other in others if other is not grid]
    if len(others) > 1:
        raise InputError(f"the sheets {others[0].sheet!r} and {others[1].sheet!r} both list machines")
    sheet = machine_table(others[0], source) if others else None
    table = to_table(grid, JOBS, options, source)
    plain = all(
        value == getattr(Options(), name) for name, value in vars(options).items() if name not in _NEUTRAL
    )
    options = with_settings(options, table.settings)
    drop_footer(table)
    problem = options.problem or _problem(table)
    if problem is None or catalogue.find(problem).machines == "stages":
        draft = shop_draft(table, sheet, problem, options)
    else:
        draft = single_stage_draft(table, sheet, problem, options)
    table.name_unused_columns()
    draft.options, draft.as_published = options, plain
    return draft


def _problem(table: Table) -> str | None:
    """The problem that the columns point to. None stands for one of the shops."""
    if not table.having("due"):
        if table.having("weight") or table.having("level") or table.having("earliness_weight"):
            table.need("due")
        return None
    if table.having("stage"):
        raise table.fault(
            "there are stages and due dates, and no problem has both: give --problem, "
            f"or --ignore {table.having('stage')[0].header!r}"
        )
    if table.having("earliness_weight"):
        return "early-tardy"
    if not table.having("weight") and not table.having("tardiness_weight"):
        table.notice("read as weighted-tardiness; to count the late jobs instead, give --problem tardy-jobs")
    return "weighted-tardiness"
