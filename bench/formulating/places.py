"""The job, stage, machine or time that a user means by a name, a number or a date."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from ...instances import InputError, Instance
from ...instances.errors import unknown
from ...instances.units import Exact, time_of


def place_of(instance: Instance, job: Any, stage: Any) -> tuple[int, int]:
    j = _position("job", job, instance.job_names, instance.num_jobs)
    i = _position("stage", stage, instance.stage_names or (), instance.num_stages)
    if i not in (route := instance.stages_of(j)):
        raise InputError(f"job {job!r} skips stage {stage!r}; counted from 0, it visits {list(route)}")
    return j, i


def machine_of(instance: Instance, machine: Any, stage: int) -> int:
    return _position("machine", machine, instance.machine_names(stage), instance.stages[stage])


def time_at(instance: Instance, moment: Any) -> Exact:
    if instance.calendar is None:
        raise InputError(f"{instance.name} has no dates, so its rules take numbers")
    with suppress(ValueError):
        moment = datetime.fromisoformat(moment) if isinstance(moment, str) and ":" in moment else moment
    if not isinstance(moment, datetime):
        raise InputError(f'a date needs a time of day, as in "2026-03-06 16:00", and {moment!r} is not one')
    return time_of(moment, instance.calendar)


def _position(what: str, given: Any, names: Sequence[str], count: int) -> int:
    if isinstance(given, str):
        if given not in names:
            raise unknown(what, given, names)
        return names.index(given)
    if isinstance(given, bool) or not hasattr(given, "__index__") or not 0 <= given < count:
        raise InputError(f"there is no {what} {given!r}: {what}s are numbered from 0 to {count - 1}")
    return int(given)
