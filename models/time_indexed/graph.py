"""The graph whose paths are the things that one machine can do.

A node is a job that ends at a time on a pool of machines. Node 0 is the source, each pool has a sink, and
every arc leads to a higher number. In the time-indexed graph, jobs meet at a junction per time. In the
arc-time-indexed graph (Pessoa, Uchoa, Poggi de Aragão and Rodrigues 2010) they are linked directly, unless
the two would be better off in the other order.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiled import inlined, kernel
from .network import Network


class Graph(NamedTuple):
    """A node that is no job has the job number n. Arcs into v come from `tails[first[v]:first[v + 1]]`."""

    jobs: np.ndarray
    ends: np.ndarray
    pools: np.ndarray
    costs: np.ndarray
    first: np.ndarray
    tails: np.ndarray
    sinks: np.ndarray


def time_indexed_graph(network: Network, most: int) -> Graph:
    """The graph of all jobs that cost at most `most` where they end."""
    size = len(network.due_dates)
    columns, arcs, offset = [np.array([[size], [0], [0]])], [], 1
    for pool, durations in enumerate(network.durations):
        jobs, ends = network.arcs(pool, most)
        times = np.arange(1, ends.max(initial=0) + 1)
        nodes = offset + np.arange(len(jobs)) + ends - 1
        junctions = np.concatenate([[0], offset + np.searchsorted(ends, times, side="right") + times - 1])
        sink = offset + len(jobs) + len(times)
        table = np.array([[size], [0], [pool]]).repeat(sink + 1 - offset, axis=1)
        table[:2, nodes - offset] = jobs, ends
        table[1, junctions[1:] - offset] = times
        final = junctions[durations.sum() :] if network.gapless else junctions
        arcs += [
            (junctions[ends - durations[jobs]], nodes),
            (nodes, junctions[ends]),
            (final, 0 * final + sink),
        ]
        columns.append(table)
        offset = sink + 1
    jobs, ends, pools = np.concatenate(columns, axis=1).astype(np.int32)
    tails, heads = (np.concatenate(side) for side in zip(*arcs, strict=True))
    costs = np.where(jobs < size, network.cost(jobs % size, ends.astype(np.int64)), 0)
    first = np.concatenate([[0], np.bincount(heads, minlength=offset).cumsum()])
    sinks = np.cumsum([table.shape[1] for table in columns])[1:] - 1
    return Graph(
        jobs, ends, pools, costs, first, tails[np.argsort(heads, kind="stable")].astype(np.int32), sinks
    )


def link_directly(network: Network, graph: Graph, most_arcs: int) -> Graph | None:
    """Replace the arcs through junctions by direct ones. None if that needs more than `most_arcs`."""
    first, tails = np.zeros_like(graph.first), np.empty(most_arcs, np.int32)
    weights = network.due_dates.copy(), network.early.copy(), network.tardy.copy()
    if not _link(graph, network.durations * network.step, network.step, *weights, first, tails):
        return None
    return graph._replace(first=first, tails=tails[: first[-1]].copy())


@kernel
def _link(
    graph: Graph,
    durations: np.ndarray,
    step: int,
    due_dates: np.ndarray,
    early: np.ndarray,
    tardy: np.ndarray,
    first: np.ndarray,
    tails: np.ndarray,
) -> bool:
    count, none = 0, len(due_dates)
    for node in range(1, len(graph.jobs)):
        job, pool, end = graph.jobs[node], graph.pools[node], graph.ends[node] * step
        if job != none or node == graph.sinks[pool]:
            for junction in graph.tails[graph.first[node] : graph.first[node + 1]]:
                if count + none + 1 > len(tails):
                    return False
                tails[count] = 0
                count += junction == 0
                for tail in graph.tails[graph.first[junction] : graph.first[junction + 1]]:
                    before, keep = graph.jobs[tail], True
                    if job != none:
                        swapped = _cost(
                            end - durations[pool, before] - due_dates[job], early[job], tardy[job]
                        )
                        swapped += _cost(end - due_dates[before], early[before], tardy[before])
                        as_is = (graph.costs[tail] + graph.costs[node], durations[pool, before], before)
                        keep = as_is < (swapped, durations[pool, job], job) and before != job
                    tails[count] = tail
                    count += keep
        first[node + 1] = count
    return True


@inlined
def _cost(lateness: int, early: int, tardy: int) -> int:
    return max(tardy * lateness, -early * lateness)


def subgraph(graph: Graph, nodes: np.ndarray, arcs: np.ndarray) -> tuple[Graph, np.ndarray]:
    """The part with the flagged nodes and arcs, and each old node's new number, or -1."""
    nodes[0] = nodes[graph.sinks] = True
    kept = np.flatnonzero(nodes)
    numbers = np.full(len(nodes), -1, np.int32)
    numbers[kept] = np.arange(len(kept))
    first, tails = np.zeros(len(kept) + 1, np.int64), np.empty(len(arcs) + 1, np.int32)
    _copy_arcs(graph, numbers, arcs, first, tails)
    jobs, ends, pools, costs = (column[kept] for column in graph[:4])
    sinks = numbers[graph.sinks].astype(np.int64)
    return Graph(jobs, ends, pools, costs, first, tails[: first[-1]].copy(), sinks), numbers


@kernel
def _copy_arcs(
    graph: Graph, numbers: np.ndarray, arcs: np.ndarray, first: np.ndarray, tails: np.ndarray
) -> None:
    count = 0
    for node in range(len(numbers)):
        if numbers[node] >= 0:
            for arc in range(graph.first[node], graph.first[node + 1]):
                tails[count] = numbers[graph.tails[arc]]
                count += arcs[arc] & (tails[count] >= 0)
            first[numbers[node] + 1] = count
