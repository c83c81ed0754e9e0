"""Replays branch and price: Lagrangian bounds, arcs removed by their reduced cost, and splits."""

from typing import Any

import numba
import numpy as np

from .graphs import MAX_ARCS, Graph, first_nodes, linked
from .plant import Plant
from .sweep import sweep
from .untrusted import Refused, integer, integers, listed, require, within

MAX_DEPTH = 1_000
FAR = 2**61  # three numbers of this size add up without overflow


def tree(instance: Any, proof: dict[str, Any], claim: int) -> None:
    """If the kept schedule cost less than `claim`, it would stay in one of the `waiting` subproblems."""
    steps, depth = listed(proof.get("steps"), "the steps"), 1
    for step in steps:
        require(listed(step, "a step") and depth, "a step belongs to no branch")
        depth += (step[0] == "split") - (step[0] in ("close", "sweep"))
        within(depth, MAX_DEPTH, "in the depth of its tree")
    require(depth == 0, "a branch of its tree is missing")
    plant = Plant(instance, integer(proof.get("step"), "the time step", 1), proof.get("setups") is True)
    ranks = np.array(integers(proof.get("ranks"), "the ranks", plant.size))
    scale = integer(proof.get("scale"), "the scale", 1, FAR // 2 // claim)
    waiting = [linked(plant, first_nodes(plant, claim), ranks, direct=plant.has_setups)]
    for place, step in enumerate(steps, 1):
        graphs = waiting.pop()
        match step:
            case ["close", duals]:
                room, _ = _room(plant, graphs, duals, scale, claim, both_ways=False)
                require(room < 0, f"the duals of step {place} do not give the claimed bound")
            case ["prune" | "sweep" as kind, duals]:
                room, detours = _room(plant, graphs, duals, scale, claim, both_ways=True)
                graphs = [graph.only(detours.pop(0) <= room) for graph in graphs]
                if kind == "prune":
                    waiting.append(graphs)
                    continue
                lengths = [graph.costs * scale - np.array([*duals, 0])[graph.jobs] for graph in graphs]
                onward = [np.zeros(len(graph.tails), np.int64) for graph in graphs]
                for graph, own, walks in zip(graphs, lengths, onward, strict=True):
                    _walk(graph.heads, graph.tails, graph.jobs, own, walks, False)
                sweep(plant, graphs, lengths, onward, (claim - 1) * scale - sum(duals))
            case ["link"]:
                waiting.append(linked(plant, [(each.ends, each.jobs) for each in graphs], ranks, direct=True))
            case ["split", job, "end" | "pool" as by, limit]:
                job, limit = integer(job, "a job", 0, plant.size - 1), integer(limit, "a threshold")
                above = [(each.ends if by == "end" else pool) > limit for pool, each in enumerate(graphs)]
                for side in (False, True):  # the child that keeps what lies above is replayed second
                    pairs = zip(graphs, above, strict=True)
                    waiting.append(
                        [each.without((each.jobs == job) & (high == side)) for each, high in pairs]
                    )
                within(sum(len(each.tails) for held in waiting for each in held), 2 * MAX_ARCS, "arcs held")
            case _:
                raise Refused(f"step {place} is of no known kind")


def _room(plant: Plant, graphs: list[Graph], given: Any, scale: int, claim: int, both_ways: bool) -> Any:
    """How far the bound lies below `claim` - 1, and how much each arc adds to its pool's shortest walk."""
    duals = integers(given, "the duals", plant.size, -FAR // 2, FAR // 2)
    room, detours = (claim - 1) * scale - sum(duals), []
    for count, (jobs, _, costs, tails, heads) in zip(plant.counts, graphs, strict=True):
        lengths, through = costs * scale - np.array([*duals, 0])[jobs], np.zeros(len(tails), np.int64)
        shortest = _walk(tails, heads, jobs, lengths, through, True)
        if both_ways:
            _walk(heads, tails, jobs, lengths, through, False)
        room -= count * shortest
        detours.append(np.subtract(through, shortest, out=through))
    return room, detours


@numba.njit
def _walk(tails: Any, heads: Any, jobs: Any, lengths: Any, through: Any, forward: bool) -> int:
    """The shortest walk in which no job comes again after one node, or less where that passes `FAR`.

    It adds to `through` the shortest that leads to each arc. A node keeps its `best` length, the job
    `before` it on that walk, and the best with any `other` job there.
    """
    best, other, before = np.full(len(jobs), FAR), np.full(len(jobs), FAR), np.full(len(jobs), -1)
    best[0 if forward else -1] = 0
    for place in range(len(tails)):
        arc = place if forward else len(tails) - 1 - place
        tail, head = tails[arc], heads[arc]
        length = other[tail] if before[tail] == jobs[head] >= 0 else best[tail]
        through[arc] += length
        length += lengths[head]
        if length < -FAR:
            raise Refused("its duals are so large that a sum could overflow")
        if jobs[tail] != before[head]:
            other[head] = min(other[head], max(best[head], length))
        if length < best[head]:
            best[head], before[head] = length, jobs[tail]
    return best[-1]
