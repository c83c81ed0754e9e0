"""The pooled bound: Moore–Hodgson on one machine that is as fast as all of them together."""

import heapq

from ...instances import TardyJobs
from ...runtime.search import Search


def prove_pooled_bound(instance: TardyJobs, search: Search) -> None:
    """A job that is longer than its due date stays tardy, however fast the pooled machine is."""
    speed = int(instance.eligible.any(axis=0).sum())
    longest_first: list[int] = []
    load = 0
    for due, duration in sorted(zip(instance.due_dates.tolist(), instance.durations.tolist(), strict=True)):
        if duration <= due:
            heapq.heappush(longest_first, -duration)
            load += duration
            if load > speed * due:
                load += heapq.heappop(longest_first)
    search.prove(instance.num_jobs - len(longest_first), "pooled Moore–Hodgson", {"rule": "pooled machine"})
