"""Replays branch and price: Lagrangian bounds, arcs removed by their reduced cost, and splits."""

from typing import Any

import numpy as np

from .graphs import MAX_ARCS, Graph, first_nodes, linked
from .kernels import FAR, walk
from .plant import Plant
from .untrusted import PastLimit, Refused, integer, integers, listed, require

MAX_DEPTH = 1_000


def tree(instance: Any, proof: dict[str, Any], claim: int) -> None:
    """If the kept schedule cost less than `claim`, it would stay in one of the `waiting` subproblems."""
    steps, depths = listed(proof.get("steps"), "the steps"), [1]
    for step in steps:
        require(listed(step, "a step") and depths[-1], "a step belongs to no branch")
        depths.append(depths[-1] + (step[0] == "split") - (step[0] == "close"))
    require(max(depths) <= MAX_DEPTH, f"its tree passes the limit of depth, {MAX_DEPTH:,}", PastLimit)
    require(depths[-1] == 0, "a branch of its tree is missing")
    plant = Plant(
        instance, integer(proof.get("step"), "the step of time", low=1), proof.get("setups") is True
    )
    ranks = integers(proof.get("ranks"), "the ranks", plant.size)
    scale = integer(proof.get("scale"), "the scale", 1, FAR // 2 // claim)
    waiting = [linked(plant, first_nodes(plant, claim), ranks, direct=plant.has_setups)]
    for place, step in enumerate(steps, 1):
        graphs = waiting.pop()
        match step:
            case ["close", duals]:
                room, _ = _room(plant, graphs, duals, scale, claim)
                require(room < 0, f"the duals of step {place} do not give the claimed bound")
            case ["prune", duals]:
                room, detours = _room(plant, graphs, duals, scale, claim, both_ways=True)
                waiting.append([graph.only(detours.pop(0) <= room) for graph in graphs])
            case ["link"]:
                waiting.append(linked(plant, [(each.ends, each.jobs) for each in graphs], ranks, direct=True))
            case ["split", job, "end" | "pool" as by, threshold]:
                job, threshold = integer(job, "a job", 0, plant.size - 1), integer(threshold, "a threshold")
                for above in (True, False):
                    keys = (graph.ends if by == "end" else pool for pool, graph in enumerate(graphs))
                    allowed = ((graph.jobs != job) | ((next(keys) > threshold) == above) for graph in graphs)
                    waiting.append(
                        [g.only(ok[g.tails] & ok[g.heads]) for g, ok in zip(graphs, allowed, strict=True)]
                    )
                held = sum(len(graph.tails) for each in waiting for graph in each)
                require(
                    held <= 2 * MAX_ARCS, f"it passes the limit of {2 * MAX_ARCS:,} arcs in all", PastLimit
                )
            case _:
                raise Refused(f"step {place} is of no known kind")


def _room(
    plant: Plant, graphs: list[Graph], given: Any, scale: int, claim: int, both_ways: bool = False
) -> tuple[int, list[np.ndarray]]:
    """How far the bound lies below `claim` - 1, and how much each arc adds to its pool's shortest walk."""
    duals = integers(given, "the duals", plant.size, -FAR // 2, FAR // 2)
    room, detours = (claim - 1) * scale - sum(duals), []
    for count, graph in zip(plant.counts, graphs, strict=True):
        lengths = graph.costs * scale - np.array([*duals, 0])[graph.jobs]
        through = np.zeros(len(graph.tails), np.int64)
        shortest = walk(graph.tails, graph.heads, graph.jobs, lengths, through, True)
        if both_ways:
            walk(graph.heads, graph.tails, graph.jobs, lengths, through, False)
        room -= count * shortest
        detours.append(np.subtract(through, shortest, out=through))
    return room, detours
