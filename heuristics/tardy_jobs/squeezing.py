"""Local search for Pm|Mj|ΣU: force one more job in, then anneal until no machine is late any more.

A machine's jobs stand in due date order, and its overflow is its largest lateness. Each priced move is
one evaluation.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiled import inlined, kernel, lean, u64
from ..arrays import copy_into, fill, highest
from ..chance import accepts, below
from ..eligibility import any_machine
from ..segments import position_at
from ..tally import WORST, Tally, improves, record, spent
from .sequencing import Floor, admit, clear, longest, sequence

_NO_JOB = -1
_PRICE_OF_WORK = 0.3  # against 1 for overflow


class Packing(NamedTuple):
    """The jobs meant to be on time have a row per machine. The last row holds those left out."""

    eligible: np.ndarray
    jobs: np.ndarray
    sizes: np.ndarray
    overflow: np.ndarray
    machines: np.ndarray  # also of the jobs left out, which run late there


@kernel
def fit_in_order(floor: Floor, tally: Tally, order: np.ndarray, machines: np.ndarray) -> None:
    """Moore–Hodgson over all machines: the emptiest one with room, else the one with the longest job."""
    clear(floor)
    for job in order:
        count, top = floor.choices.counts[job], -1
        turn = below(tally, count)
        for choice in range(count):
            machine = floor.choices.machines[job, (choice + turn) % count]
            slack = floor.due_dates[job] - floor.durations[job] - floor.loads[machine]
            merit = longest(floor, machine) if slack < 0 else WORST + slack
            if merit > top:
                machines[job], top = machine, merit
        admit(floor, job, machines[job])


@kernel
def squeeze(
    floor: Floor,
    tally: Tally,
    packing: Packing,
    machines: np.ndarray,
    steps: int,
    heat: float,
    surplus: int,
    best: np.ndarray,
) -> int:
    """Improve the assignment `machines` in place, and return its number of tardy jobs.

    Through the first half, `surplus` more jobs are forced in as well. Under their pressure every machine
    packs its jobs tightly against their due dates, not only the one that overflows.
    """
    cost = _unpack(floor, packing, machines)
    if record(tally, cost):
        copy_into(best, machines)
    out, overflow, focus = len(packing.overflow), 0, 0
    surplus = max(0, min(surplus, packing.sizes[out] - 1))
    for step in range(steps):
        if overflow == 0:
            copy_into(machines, packing.machines)
            cost = _unpack(floor, packing, machines)
            if improves(tally, cost):
                copy_into(best, machines)
            if packing.sizes[out] == 0:
                break
            surplus = surplus if step == 0 else 0
            for _ in range(1 + surplus):
                overflow += _force_in(floor, tally, packing)
        elif surplus and 2 * step >= steps:
            overflow, surplus = overflow + _force_out(floor, packing), surplus - 1
        if spent(tally):
            break
        tally.evaluations += 1
        machine = below(tally, out)
        for _ in range(8 * (step & 1)):
            machine = machine if packing.overflow[machine] else below(tally, out)
        if packing.overflow[machine] and step & 63 == 1:
            focus = _last_late(floor, packing, machine)
        if packing.sizes[machine]:
            job, temperature = _pick(tally, packing, machine, focus), heat * (1.1 - step / steps)
            overflow += _try_move(floor, tally, packing, machine, job, temperature)
    return cost


@inlined
def _pick(tally: Tally, packing: Packing, machine: int, focus: int) -> int:
    """A job near the trouble, one before it, or now and then any."""
    size, kind = packing.sizes[machine], below(tally, 8)
    near = position_at(packing.jobs[machine], size, focus)
    position = near + below(tally, 6) - 3 if kind < 4 else below(tally, size if kind == 7 else near + 1)
    return packing.jobs[machine, min(size - 1, max(0, position))]


@lean
def _unpack(floor: Floor, packing: Packing, machines: np.ndarray) -> int:
    cost, out = sequence(floor, machines), len(packing.overflow)
    copy_into(packing.machines, machines)
    fill(packing.sizes, 0)
    fill(packing.overflow, 0)
    for job in range(len(machines)):
        # A job that is longer than its due date overflows only a little, but for good.
        if floor.durations[job] <= floor.due_dates[job]:
            row = out if floor.tardy[job] else machines[job]
            packing.jobs[row, packing.sizes[row]] = job
            packing.sizes[row] += 1
    return cost


@lean
def _force_in(floor: Floor, tally: Tally, packing: Packing) -> int:
    """Of a sample of the jobs left out and their machines, add the one that overflows least."""
    out, least, job, machine = len(packing.overflow), WORST, 0, 0
    for _ in range(64):
        candidate = packing.jobs[out, below(tally, packing.sizes[out])]
        place = any_machine(tally, floor.choices, candidate)
        overflow = _overflow(floor, packing, place, _NO_JOB, candidate)
        overflow -= packing.overflow[place]
        if overflow < least:
            least, job, machine = overflow, candidate, place
    _transfer(packing, job, out, machine)
    packing.overflow[machine] += least
    return least


@lean
def _force_out(floor: Floor, packing: Packing) -> int:
    """Leave out the longest job that delays the latest machine. Returns the change in overflow."""
    machine = highest(packing.overflow)
    last, chosen, before = (
        _last_late(floor, packing, machine),
        packing.jobs[machine, 0],
        packing.overflow[machine],
    )
    for job in packing.jobs[machine][: packing.sizes[machine]]:
        chosen = job if job <= last and floor.durations[job] > floor.durations[chosen] else chosen
    _transfer(packing, chosen, machine, len(packing.overflow))
    packing.overflow[machine] = _overflow(floor, packing, machine, _NO_JOB, _NO_JOB)
    return packing.overflow[machine] - before


@inlined
def _try_move(floor: Floor, tally: Tally, packing: Packing, one: int, job: int, temperature: float) -> int:
    """Send a job to another machine, swap it with one there, or trade it for a job that was left out."""
    out, kind = len(packing.overflow), below(tally, 8)
    two = out if kind == 0 else any_machine(tally, floor.choices, job)
    size, partner = packing.sizes[two], _NO_JOB
    if kind == 0 and size:
        partner = packing.jobs[out, below(tally, size)]
    elif kind > 1 and size:
        near = position_at(packing.jobs[two], size, job) + below(tally, 6) - 3
        partner = packing.jobs[two, below(tally, size) if kind == 2 else min(size - 1, max(0, near))]
    if one == two or (two == out if partner == _NO_JOB else not packing.eligible[partner, one]):
        return 0
    here = _overflow(floor, packing, one, job, partner)
    there = 0 if two == out else _overflow(floor, packing, two, partner, job)
    change = here - packing.overflow[one] + (0 if two == out else there - packing.overflow[two])
    # At equal overflow, less work on the machines leaves more room.
    growth = floor.durations[partner] - floor.durations[job] if two == out else 0
    if not accepts(tally, change + _PRICE_OF_WORK * growth, temperature):
        return 0
    _transfer(packing, job, one, two)
    if partner != _NO_JOB:
        _transfer(packing, partner, two, one)
    packing.overflow[one] = here
    if two != out:
        packing.overflow[two] = there
    return change


@inlined
def _overflow(floor: Floor, packing: Packing, machine: int, leaving: int, joining: int) -> int:
    end = worst = 0
    waiting = joining if joining != _NO_JOB else WORST
    for position in range(u64(packing.sizes[machine])):
        job = packing.jobs[machine, position]
        if job > waiting:
            end += floor.durations[waiting]
            worst, waiting = max(worst, end - floor.due_dates[waiting]), WORST
        if job != leaving:
            end += floor.durations[u64(job)]
            worst = max(worst, end - floor.due_dates[u64(job)])
    return (
        worst if waiting == WORST else max(worst, end + floor.durations[waiting] - floor.due_dates[waiting])
    )


@lean
def _last_late(floor: Floor, packing: Packing, machine: int) -> int:
    end = found = 0
    for job in packing.jobs[machine][: packing.sizes[machine]]:
        end += floor.durations[job]
        found = job if end > floor.due_dates[job] else found
    return found


@lean
def _transfer(packing: Packing, job: int, origin: int, target: int) -> None:
    packing.sizes[origin] -= 1
    for position in range(
        position_at(packing.jobs[origin], packing.sizes[origin], job), packing.sizes[origin]
    ):
        packing.jobs[origin, position] = packing.jobs[origin, position + 1]
    hole = packing.sizes[target]
    while hole and packing.jobs[target, hole - 1] > job:
        packing.jobs[target, hole] = packing.jobs[target, hole - 1]
        hole -= 1
    packing.jobs[target, hole] = job
    packing.sizes[target] += 1
    if target < len(packing.overflow):
        packing.machines[job] = target
