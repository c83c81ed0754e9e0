"""What the generators of several problems share."""

from typing import Annotated, Any

from ..errors import InputError
from ..limits import MAX_JOBS, MAX_MACHINES, MAX_STAGES
from ..parameters import Between
from ..problems import fields
from ..units import Ints
from .draws import Draws

Jobs = Annotated[int, Between(1, MAX_JOBS)]
Machines = Annotated[int, Between(1, MAX_MACHINES)]
Stages = Annotated[int, Between(1, MAX_STAGES)]


def spread_due_dates(draws: Draws, jobs: int, load: float, tardiness_factor: float, due_range: float) -> Ints:
    middle = 1 - tardiness_factor
    return draws.between(load * (middle - due_range / 2), load * (middle + due_range / 2), jobs)


def stage_sizes(machines: Any, stages: int) -> list[int]:
    if isinstance(machines, str) and "," in machines:
        machines = machines.split(",")
    sizes = list(machines) if fields.is_list(machines) else [machines] * stages
    return [fields.count(size, "the number of machines at a stage", MAX_MACHINES) for size in sizes]


def check_size(jobs: int, columns: int, limit: int) -> None:
    if jobs * columns > limit:
        raise InputError(f"{jobs:,} jobs × {columns:,} machines or stages pass the limit of {limit:,}")
