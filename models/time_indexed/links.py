"""The arc-time-indexed graph (Pessoa, Uchoa, Poggi de Aragão and Rodrigues 2010).

Jobs are linked directly, unless the two would be better off in the other order.
"""

import numpy as np

from ...runtime.compiled import inlined, kernel
from .graph import Graph
from .network import Network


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
