"""`depa`: our textbook evolutionary programming: mutation only, and parents compete with children."""

import numpy as np

from ...instances import TardyJobs
from ...instances.parameters import Population, Share
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, highest, lowest
from ..chance import below
from ..eligibility import any_machine
from ..tally import Tally, spent
from .sequencing import Floor, evaluate, floor_of
from .swarm import Swarm, run, scatter


def depa(
    instance: TardyJobs, search: Search, *, population: Population = 100, mutation: Share = 0.02
) -> None:
    """A child redraws the machines of up to the share `mutation` of the jobs, and of at least one."""
    run(instance, floor_of(instance), search, "depa", population, _search, int(mutation * instance.num_jobs))


@kernel
def _search(floor: Floor, tally: Tally, swarm: Swarm, most_changes: int) -> None:
    children, child_costs = swarm.positions, np.empty(len(swarm.own_costs), np.int64)
    scatter(floor, tally, swarm)
    while not spent(tally):
        for member in range(len(children)):
            if spent(tally):
                return
            copy_into(children[member], swarm.own_best[member])
            for _ in range(1 + below(tally, most_changes + 1)):
                job = below(tally, len(swarm.best))
                children[member, job] = any_machine(tally, floor.choices, job)
            child_costs[member] = evaluate(floor, tally, children[member], swarm.best)
        select(swarm, child_costs)


@lean
def select(swarm: Swarm, child_costs: np.ndarray) -> None:
    """The best of parents and children survive, and a child wins a tie."""
    jobs = len(swarm.best)
    for _ in range(len(child_costs)):
        child, parent = lowest(child_costs), highest(swarm.own_costs)
        if child_costs[child] > swarm.own_costs[parent]:
            break
        copy_into(swarm.own_best[parent], swarm.positions[child])
        # Newcomers are marked by a negative cost, so that the next child replaces another parent.
        swarm.own_costs[parent], child_costs[child] = child_costs[child] - jobs - 1, 2 * jobs + 2
    for member in range(len(child_costs)):
        swarm.own_costs[member] += (jobs + 1) * (swarm.own_costs[member] < 0)
