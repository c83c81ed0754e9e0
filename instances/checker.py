"""The one checker. It verifies every schedule and computes every objective that schedgap reports.

Like the rules and objectives that it gets from a problem's description, it is plain Python on unbounded
integers, and shares no code with the models or the kernels.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from .costs import Cost, as_cost
from .errors import InfeasibleScheduleError, InputError
from .problems.base import Instance
from .problems.fields import is_list
from .schedule import Operation, Schedule

_FAULTS_SHOWN = 10


@dataclass(frozen=True)
class Verdict:
    """What a feasible schedule costs.

    Attributes
    ----------
    objective
        The value in the user's units.
    cost
        The same value times the instance's `cost_scale`.
    fuzzy_makespan
        For a fuzzy shop, the low, likely and high makespan in the user's units.
    """

    objective: int | float
    cost: Cost
    fuzzy_makespan: tuple[int | float, ...] | None = None


def check(instance: Instance, schedule: Schedule) -> Verdict:
    """Verify `schedule` against `instance` and compute its objective.

    Raises
    ------
    InfeasibleScheduleError
        If the schedule breaks a rule. The message lists the faults.
    """
    if not isinstance(schedule, Schedule):
        raise InfeasibleScheduleError(f"expected a Schedule, not {schedule!r:.60}")
    operations = sorted(map(_plain, schedule.operations), key=lambda operation: operation.start)
    problem = instance.description
    for find_faults in (_unknown_places, _wrong_operations, _overlaps, _short_setups, *problem.rules):
        if faults := list(islice(_faults(find_faults, instance, operations), _FAULTS_SHOWN + 1)):
            faults[_FAULTS_SHOWN:] = ["and more"] * (len(faults) > _FAULTS_SHOWN)
            raise InfeasibleScheduleError("the schedule is infeasible:\n- " + "\n- ".join(faults))
    cost = as_cost(instance, problem.objective(instance, operations))
    replays = problem.replay(instance, operations) if problem.replay else []
    corners = tuple(instance.user_time(max(ends.values())) for ends in replays)
    return Verdict(instance.user_cost(cost), cost, corners or None)


def _faults(rule: Any, instance: Instance, operations: list[Operation]) -> Iterator[str]:
    """A user's rule that answers True or False must not pass for one that found nothing."""
    found = rule(instance, operations)
    for fault in found if is_list(found) else [found] * (found is not None):
        if not isinstance(fault, str):
            raise InputError(
                f"the rule {getattr(rule, '__name__', rule)} of {instance.problem} gives {fault!r:.40}: "
                "it must yield a text for each fault, and nothing else"
            )
        yield fault


def _plain(operation: Operation) -> Operation:
    """Python's own numbers, which cannot overflow. A plan edited by hand may start between two ticks."""
    if all(type(value) is int for value in operation):
        return operation
    try:
        place = [value.__index__() for value in operation[:3]]
        times: list[Any] = [Fraction(str(value)) for value in operation[3:]]
    except (AttributeError, ValueError):
        raise InfeasibleScheduleError(f"{operation} needs whole numbers and finite times") from None
    return Operation(*place, *(int(time) if time.denominator == 1 else time for time in times))


def _job(instance: Instance, job: int, stage: int) -> str:
    where = f" at {_stage(instance, stage)}" if instance.num_stages > 1 else ""
    return f"job {instance.job_names[job]!r}{where}"


def _stage(instance: Instance, stage: int) -> str:
    return f"stage {stage + 1}" + (f" ({instance.stage_names[stage]})" if instance.stage_names else "")


def _machine(instance: Instance, operation: Operation) -> str:
    return f"machine {instance.machine_names(operation.stage)[operation.machine]!r}"


def _unknown_places(instance: Instance, operations: list[Operation]) -> Iterator[str]:
    for job, stage, machine, _, _ in operations:
        if not 0 <= job < instance.num_jobs:
            yield f"there is no job with the index {job}"
        elif not 0 <= stage < instance.num_stages:
            yield f"there is no stage with the index {stage}"
        elif not 0 <= machine < instance.stages[stage]:
            yield f"{_job(instance, job, stage)}: there is no machine with the index {machine}"


def _wrong_operations(instance: Instance, operations: list[Operation]) -> Iterator[str]:
    found = Counter((operation.job, operation.stage) for operation in operations)
    for job in range(instance.num_jobs):
        for stage in instance.stages_of(job):
            if (times := found.pop((job, stage), 0)) != 1:
                yield f"{_job(instance, job, stage)} is " + (f"there {times} times" if times else "missing")
    for job, stage in found:
        yield f"{_job(instance, job, stage)} is scheduled, but the job skips that stage"
    time = instance.user_time
    for operation in operations:
        job, stage, machine, start, end = operation
        who = partial(_job, instance, job, stage)
        if not instance.may_use(job, stage, machine):
            yield f"{who()} is not eligible for {_machine(instance, operation)}"
        if end - start != (needed := instance.duration(job, stage, machine)):
            yield f"{who()} runs from {time(start)} to {time(end)} but takes {time(needed)}"
        if start < (release := instance.release(job)):
            yield f"{who()} starts at {time(start)}, before its release at {time(release)}"


def _overlaps(instance: Instance, operations: list[Operation]) -> Iterator[str]:
    last_on_machine: dict[tuple[int, int], Operation] = {}
    last_of_job: dict[int, Operation] = {}
    time = instance.user_time
    for operation in operations:
        job, stage, machine, start, end = operation
        other = last_on_machine.get((stage, machine))
        if other and start < other.end:
            yield (
                f"{_job(instance, job, stage)} starts at {time(start)} on {_machine(instance, operation)}, "
                f"where it overlaps job {instance.job_names[other.job]!r}, which ends at {time(other.end)}"
            )
        if not other or end > other.end:
            last_on_machine[stage, machine] = operation
        other = last_of_job.get(job)
        if other and start < other.end:
            yield (
                f"{_job(instance, job, stage)} starts at {time(start)}, "
                f"but the job is at {_stage(instance, other.stage)} until {time(other.end)}"
            )
        elif other and instance.stages_in_order and stage < other.stage:
            yield f"{_job(instance, job, stage)} comes after its {_stage(instance, other.stage)}"
        if not other or end > other.end:
            last_of_job[job] = operation


def _short_setups(instance: Instance, operations: list[Operation]) -> Iterator[str]:
    last_on_machine: dict[tuple[int, int], Operation] = {}
    time = instance.user_time
    for operation in operations if instance.has_setups else ():
        job, stage, machine, start, _ = operation
        other = last_on_machine.get((stage, machine))
        setup = instance.setup(other.job if other else None, job)
        if start < (ready := (other.end if other else 0) + setup):
            after = f"after job {instance.job_names[other.job]!r}" if other else "as the first job"
            yield (
                f"{_job(instance, job, stage)} starts at {time(start)} on {_machine(instance, operation)}, "
                f"but its setup {after} takes {time(setup)}, until {time(ready)}"
            )
        last_on_machine[stage, machine] = operation
