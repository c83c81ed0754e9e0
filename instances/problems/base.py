"""What the instances of all problems have in common."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from ...loading.value_digest import Description
from ..errors import InputError
from ..limits import MAX_COST, MAX_JOBS, MAX_TICKS
from ..units import Calendar, Exact, Ints, unscaled
from . import catalogue, fields

if TYPE_CHECKING:
    from .description import Problem

# Attributes that do not bear on a schedule's cost.
_LABELS = (
    "name",
    "job_names",
    "stage_names",
    "_machine_names",
    "calendar",
    "published",
    "tags",
    "assumptions",
)


@dataclass(frozen=True)
class Published:
    """A value that others report for an instance, in the user's units."""

    value: float
    kind: Literal["optimum", "lower bound", "best known"]
    source: str


class Instance:
    """A scheduling instance.

    Jobs, stages and machines are numbered from 0. All arrays hold integers and are read-only: times are
    the user's times multiplied by `time_scale`, which is 1 unless the input has decimals.

    Attributes
    ----------
    stages
        The number of machines at each stage. Problems without stages have one.
    time_scale, cost_scale
        Internal times and costs, divided by these, are in the user's units.
    calendar
        The date of time 0 and the unit of time, if the input had dates.
    stage_names
        The names of a shop's stages, if the input had them.
    published
        Values from the literature, if the instance came from a public set.
    tags
        The design factors of a generated instance.
    assumptions
        What its reader guessed or left out. It travels with every result.
    """

    problem: ClassVar[str]
    objective_name: ClassVar[str]
    stages_in_order: ClassVar[bool] = True
    _description: ClassVar[Problem | None] = None

    durations: Ints
    stages: tuple[int, ...] = (1,)
    stage_names: tuple[str, ...] | None = None
    time_scale: int = 1
    cost_scale: int = 1
    has_setups: bool = False

    def __init__(self, num_jobs: int, job_names: Any = None, name: str | None = None) -> None:
        if not hasattr(self, "problem"):
            raise InputError(f"{type(self).__name__} is of no problem: describe one with schedgap.Problem")
        if num_jobs == 0:
            raise InputError("there are no jobs")
        self.num_jobs = fields.count(num_jobs, "the number of jobs", MAX_JOBS)
        self.job_names = fields.names(job_names, num_jobs, "job")
        self.name = self.problem if name is None else str(name)
        self.calendar: Calendar | None = None
        self.published: tuple[Published, ...] = ()
        self.tags: dict[str, Any] = {}
        self.assumptions: tuple[str, ...] = ()

    @property
    def description(self) -> Problem:
        return self._description or catalogue.find(self.problem)

    @property
    def num_stages(self) -> int:
        return len(self.stages)

    @property
    def num_machines(self) -> int:
        return sum(self.stages)

    @property
    def unrelated(self) -> bool:
        """Whether a duration depends on the machine."""
        return False

    def machine_names(self, stage: int = 0) -> tuple[str, ...]:
        return tuple(str(machine + 1) for machine in range(self.stages[stage]))

    def stages_of(self, job: int) -> Sequence[int]:
        """The stages that `job` visits."""
        if self.num_stages == 1:
            return (0,)
        return [stage for stage in range(self.num_stages) if self.duration(job, stage)]

    def machines_for(self, job: int, stage: int = 0) -> Sequence[int]:
        """The machines of `stage` that `job` may use."""
        return range(self.stages[stage])

    def may_use(self, job: int, stage: int, machine: int) -> bool:
        return machine in self.machines_for(job, stage)

    def duration(self, job: int, stage: int = 0, machine: int = 0) -> int:
        """How long `job` takes there; in a fuzzy shop, how long it most likely takes."""
        try:
            own = self.durations[job]
            length = own[stage] if self.num_stages > 1 or fields.is_list(own) else own
            if (whole := int(length)) == length >= 0:
                return whole
        except (AttributeError, LookupError, TypeError, ValueError):
            pass
        raise InputError(
            f"{type(self).__name__} has no duration for job {job} at stage {stage}: `durations` needs a "
            "whole number for each job, or a row with one for each of the `stages`"
        )

    def release(self, job: int) -> int:
        return 0

    def setup(self, previous: int | None, job: int) -> int:
        """The time that a machine needs between two jobs, or before its first. Asked if `has_setups`."""
        return 0

    def user_time(self, ticks: Exact) -> int | float:
        return unscaled(ticks, self.time_scale)

    def user_cost(self, cost: Exact | float) -> int | float:
        return cost / self.cost_scale if isinstance(cost, float) else unscaled(cost, self.cost_scale)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything that bears on a schedule's cost. Names are not part of it."""
        digest = hashlib.sha256(f"{self.problem} {self.stages} {self.time_scale} {self.cost_scale}".encode())
        if (problem := self.description).built_in:
            for array in self._content():
                digest.update(repr(array.shape).encode() + array.astype("<i8").tobytes())
        else:  # the user's code is part of what a cost means
            code = problem.instance, problem.objective, problem.rules, problem.lowest, problem.step
            digest.update(Description((code, self._data())).digest.encode())
        return digest.hexdigest()[:32]

    def _content(self) -> Sequence[np.ndarray]:
        """The arrays that define an instance of one of our problems."""
        raise NotImplementedError

    def _data(self) -> list[tuple[str, Any]]:
        return [
            (name, value)
            for name, value in sorted(vars(self).items())
            if name not in _LABELS and not isinstance(getattr(type(self), name, None), cached_property)
        ]

    def _check_magnitude(self, span: int, total_weight: int = 1) -> None:
        """Refuse data on which a completion time (up to `span`) or a cost could overflow."""
        if span > MAX_TICKS:
            raise InputError(
                f"the times add up to {span:.3g} steps, beyond the limit of {MAX_TICKS:.0e}: "
                "use a coarser unit or fewer decimals"
            )
        if span * total_weight > MAX_COST:
            raise InputError(
                f"the objective could reach {span * total_weight:.3g} steps, beyond the limit of "
                f"{MAX_COST:.0e}: use a coarser unit, smaller weights or fewer decimals"
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling drops the read-only flag, and Numba compiles again for each combination of flags.
        for value in state.values():
            if isinstance(value, np.ndarray) and self.description.built_in:
                value.flags.writeable = False
        self.__dict__.update(state)

    def __repr__(self) -> str:
        machines = self.stages[0] if self.num_stages == 1 else list(self.stages)
        return f"{type(self).__name__}({self.name!r}, jobs={self.num_jobs}, machines={machines})"
