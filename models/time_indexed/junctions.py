"""The time-indexed graph: jobs meet at a junction per time."""

import numpy as np

from .graph import Graph
from .network import Network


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
