"""Each job's eligible machines, in a form that kernels can draw from."""

from typing import NamedTuple

import numpy as np

from ..instances.problems.parallel import ParallelMachines
from ..runtime.compiled import inlined
from .chance import below
from .tally import Tally


class Choices(NamedTuple):
    """Job j may use `machines[j, :counts[j]]`."""

    machines: np.ndarray
    counts: np.ndarray


def choices_of(instance: ParallelMachines) -> Choices:
    machines = np.argsort(~instance.eligible, axis=1, kind="stable").astype(np.int16)
    return Choices(np.ascontiguousarray(machines), instance.eligible.sum(axis=1))


@inlined
def any_machine(tally: Tally, choices: Choices, job: int) -> int:
    return choices.machines[job, below(tally, choices.counts[job])]


@inlined
def other_machine(tally: Tally, choices: Choices, job: int, avoided: int) -> int:
    """A random eligible machine other than the eligible machine `avoided`, if there is one."""
    last = choices.counts[job] - 1
    drawn = choices.machines[job, below(tally, last)]
    return choices.machines[job, last] if drawn == avoided else drawn


@inlined
def may_use(choices: Choices, job: int, machine: int) -> bool:
    found = False
    for choice in range(choices.counts[job]):
        found |= choices.machines[job, choice] == machine
    return found
