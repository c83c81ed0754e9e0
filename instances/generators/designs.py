"""One generator per problem. Each keyword parameter is a factor of the design."""

from typing import Annotated, Any

import numpy as np

from ..errors import InputError
from ..limits import MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, MAX_PAIRS, MAX_STAGES
from ..parameters import Between, Factor, Share
from ..problems import fields
from ..problems.early_tardy import EarlyTardy
from ..problems.hybrid_flow_shop import HybridFlowShop
from ..problems.open_shop import OpenShop
from ..problems.parallel import TardyJobs, WeightedTardiness
from ..units import Ints
from .draws import Draws
from .fuzzy import fuzzy_triangles

Jobs = Annotated[int, Between(1, MAX_JOBS)]
Machines = Annotated[int, Between(1, MAX_MACHINES)]
Stages = Annotated[int, Between(1, MAX_STAGES)]


def weighted_tardiness(
    draws: Draws,
    *,
    jobs: Jobs = 20,
    machines: Machines = 4,
    levels: Machines = 2,
    tardiness_factor: Share = 0.4,
    due_range: Factor = 0.4,
    unrelated: bool = False,
) -> WeightedTardiness:
    """Lee (2017), section 7.1. Unrelated machines, as in its Table 5, have no levels."""
    _check_size(jobs, machines, MAX_PAIRS)
    durations = draws.between(1, 100, *((jobs, machines) if unrelated else (jobs,)))
    weights = draws.between(1, 10, jobs)
    # On unrelated machines a job tends to get its quickest one, so that duration sets the load.
    load = durations.reshape(jobs, -1).min(axis=1).sum() / machines
    due_dates = _due_dates(draws, jobs, load, tardiness_factor, due_range)
    if unrelated:
        return WeightedTardiness(durations, due_dates, weights, machines=machines)
    job_levels = draws.between(1, levels, jobs)
    while (machine_levels := draws.between(1, levels, machines)).min() > job_levels.min():
        pass
    return WeightedTardiness(
        durations, due_dates, weights, machine_levels=machine_levels, job_levels=job_levels
    )


def open_shop(
    draws: Draws, *, jobs: Jobs = 5, stages: Stages = 5, machines: Any = None, spread: Share = 0.15
) -> OpenShop:
    """The fuzzy open shop paper, section 5: durations from 1 to 99, and by default 2 to 4 machines a stage.

    `machines` is one number for all stages, or a list. `spread=0` gives a crisp shop.
    """
    sizes = draws.between(2, 4, stages).tolist() if machines is None else _stage_sizes(machines, stages)
    _check_size(jobs, len(sizes), MAX_OPERATIONS)
    durations = draws.between(1, 99, jobs, len(sizes))
    return OpenShop(fuzzy_triangles(draws, durations, spread) if spread else durations, sizes)


def hybrid_flow_shop(
    draws: Draws,
    *,
    jobs: Jobs = 10,
    stages: Stages = 2,
    machines: Any = None,
    latest_release: Annotated[int, Between(0, 10**9)] = 0,
    skip: Annotated[float, Between(0, 0.9)] = 0.0,
) -> HybridFlowShop:
    """Khaled and Djebbar (2023): by default stages of 3 and 2 machines in turn. Durations are 1 to 99.

    `machines` is one number for all stages, or a list. `skip` is the chance that a job skips a stage.
    """
    sizes = [3 - stage % 2 for stage in range(stages)] if machines is None else _stage_sizes(machines, stages)
    _check_size(jobs, len(sizes), MAX_OPERATIONS)
    durations = draws.between(1, 99, jobs, len(sizes))
    visits = draws.between(0, 999, jobs, len(sizes)) >= 1000 * skip
    visits[~visits.any(axis=1), 0] = True
    return HybridFlowShop(durations * visits, sizes, draws.between(0, latest_release, jobs))


def early_tardy(
    draws: Draws,
    *,
    jobs: Jobs = 20,
    tardiness_factor: Share = 0.8,
    due_range: Factor = 0.2,
    unit_weights: bool = False,
) -> EarlyTardy:
    """Like the sks files: durations from 10 to 99, weights from 1 to 5, and due dates as Lee draws them."""
    durations = draws.between(10, 99, jobs)
    due_dates = np.maximum(0, _due_dates(draws, jobs, durations.sum(), tardiness_factor, due_range))
    weights = np.ones((2, jobs), dtype=np.int64) if unit_weights else draws.between(1, 5, 2, jobs)
    return EarlyTardy(durations, due_dates, *weights)


def tardy_jobs(
    draws: Draws, *, jobs: Jobs = 30, machines: Machines = 10, tightness: Factor = 1.0
) -> TardyJobs:
    """Sun and Chen: durations from 1 to 10, and each machine eligible with chance 1/2. `tightness` is β."""
    _check_size(jobs, machines, MAX_PAIRS)
    durations = draws.between(1, 10, jobs)
    due_dates = draws.between(1, tightness * durations.sum() / machines, jobs)
    eligible = np.zeros((jobs, machines), dtype=np.bool_)
    while (empty := ~eligible.any(axis=1)).any():
        eligible[empty] = draws.between(0, 1, int(empty.sum()), machines)
    return TardyJobs(durations, due_dates, machines=machines, eligible=eligible)


def _due_dates(draws: Draws, jobs: int, load: float, tardiness_factor: float, due_range: float) -> Ints:
    middle = 1 - tardiness_factor
    return draws.between(load * (middle - due_range / 2), load * (middle + due_range / 2), jobs)


def _stage_sizes(machines: Any, stages: int) -> list[int]:
    if isinstance(machines, str) and "," in machines:
        machines = machines.split(",")
    sizes = list(machines) if fields.is_list(machines) else [machines] * stages
    return [fields.count(size, "the number of machines at a stage", MAX_MACHINES) for size in sizes]


def _check_size(jobs: int, columns: int, limit: int) -> None:
    if jobs * columns > limit:
        raise InputError(f"{jobs:,} jobs × {columns:,} machines or stages pass the limit of {limit:,}")
