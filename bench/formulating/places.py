"""The job, stage or machine that a user means by a name or a number."""

from collections.abc import Sequence
from typing import Any

from ...instances import InputError, Instance
from ...instances.errors import unknown


def place_of(instance: Instance, job: Any, stage: Any) -> tuple[int, int]:
    j = _position("job", job, instance.job_names, instance.num_jobs)
    i = _position("stage", stage, instance.stage_names or (), instance.num_stages)
    if i not in (route := instance.stages_of(j)):
        raise InputError(f"job {job!r} skips stage {stage!r}; counted from 0, it visits {list(route)}")
    return j, i


def machine_of(instance: Instance, machine: Any, stage: int) -> int:
    return _position("machine", machine, instance.machine_names(stage), instance.stages[stage])


def _position(what: str, given: Any, names: Sequence[str], count: int) -> int:
    if isinstance(given, str):
        if given not in names:
            raise unknown(what, given, names)
        return names.index(given)
    if isinstance(given, bool) or not hasattr(given, "__index__") or not 0 <= given < count:
        raise InputError(f"there is no {what} {given!r}: {what}s are numbered from 0 to {count - 1}")
    return int(given)
