"""A shop table with a row per operation: job, stage and duration."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from ...options import Options
from ..cells.grid import as_text
from ..roles.headers import Column
from ..roles.job_rows import job_column, job_names
from ..roles.series import naturally, number_of
from ..roles.table import Table
from ..roles.values import Values
from .shop_durations import ShopCells, check_size, durations_in, triangle_columns


def long_shop(table: Table, problem: str | None, options: Options) -> ShopCells:
    if job_column(table) is None:
        table.need("job")
    stage_column = table.take("stage") or table.need("machine")
    columns = next(iter(triangle_columns(table).values()), None) or [table.need("duration")]
    table.taken.update(column.place for column in columns)
    release, counts = table.take("release"), table.take("machines")
    jobs, stages = job_names(table), [as_text(cell) for cell in table.cells(stage_column)]
    check_size(len(set(jobs)), len(set(stages)))
    values = Values(table, options, [*columns, release])
    lengths = durations_in(values, columns)

    routes: dict[Any, dict[str, int]] = {}
    for row, (job, stage, length) in enumerate(zip(jobs, stages, lengths, strict=True)):
        if not stage or length is None:
            raise table.fault("the cell is blank", row, columns[0] if stage else stage_column)
        if (first := routes.setdefault(job, {}).setdefault(stage, row)) != row:
            raise table.fault(f"job {job!r} is at stage {stage!r} already in {table.place(first)}", row)
    order = _stage_order(table, routes, in_order=problem == "hybrid-flow-shop")
    releases = machines = None
    if release and problem == "hybrid-flow-shop":
        releases = _one_each(table, release, jobs, values.moments(release), list(routes))
    if counts:
        machines = _one_each(table, counts, stages, values.numbers(counts), order)
    return ShopCells(
        jobs=list(routes),
        rows=[next(iter(route.values())) for route in routes.values()],
        stages=order,
        durations=[
            [lengths[route[stage]] if stage in route else 0 for stage in order] for route in routes.values()
        ],
        releases=releases,
        machines=machines,
        unit=values.unit,
    )


def _stage_order(table: Table, routes: dict[Any, dict[str, int]], in_order: bool) -> list[str]:
    """By their numbers if they have them, and otherwise as the rows of each job list them."""
    stages = list(dict.fromkeys(stage for route in routes.values() for stage in route))
    if all(number_of(stage) is not None for stage in stages):
        return naturally(stages)
    if in_order:
        sorter = TopologicalSorter(dict.fromkeys(stages, ()))
        for before, after in dict.fromkeys(pair for route in routes.values() for pair in pairwise(route)):
            sorter.add(after, before)
        try:
            stages = list(sorter.static_order())
        except CycleError as error:
            raise table.fault(
                f"the jobs list the stages {' and '.join(error.args[1][:-1])} in different orders, but a "
                "flow shop has one order: sort the rows, or number the stages"
            ) from None
    table.notice(f"the stages are, in order, {', '.join(stages[:20])}")
    return stages


def _one_each(
    table: Table, column: Column, owners: list[Any], values: list[Any], order: list[Any]
) -> list[Any]:
    """The value of each job or stage, which its rows may repeat or leave blank."""
    found: dict[Any, Any] = {}
    for row, (owner, value) in enumerate(zip(owners, values, strict=True)):
        if value is not None and found.setdefault(owner, value) != value:
            raise table.fault(f"an earlier row gives {owner!r} another value", row, column)
    return [found.get(owner) for owner in order]
