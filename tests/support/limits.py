"""Instances at the edge of what is accepted, with tiny numbers beside the huge ones."""

from hypothesis import strategies as st

import schedgap
from schedgap.instances.limits import MAX_COST, MAX_TICKS


@st.composite
def at_the_limits(draw, problem):
    """Weights are as large as the times allow, and due dates as far as the problem allows."""
    jobs, machines = draw(st.integers(2, 5)), draw(st.integers(1, 2))

    def column(values, size=jobs):
        return draw(st.lists(values, min_size=size, max_size=size))

    def tiny_or_up_to(most):
        return st.integers(1, min(most, 6)) | st.integers(most // 2 + 1, most)

    def times(most):
        return tiny_or_up_to(draw(st.sampled_from([6, 6, 10**6, most])))

    if problem.endswith("shop"):
        rows = [column(times(MAX_TICKS // 8), 2) for _ in range(3)]
        if problem == "open-shop":
            return schedgap.OpenShop([[(1, p, p) for p in row] for row in rows], [1, machines])
        return schedgap.HybridFlowShop(rows, [1, machines], column(times(MAX_TICKS // 8), 3))
    durations = column(times(MAX_TICKS // (2 * jobs)))
    far = times(MAX_TICKS // 2) if problem == "early-tardy" else tiny_or_up_to(MAX_TICKS)
    due_dates = column(st.integers(0, sum(durations)) | far | times(MAX_TICKS // 2).map(int.__neg__))
    if problem == "tardy-jobs":
        return schedgap.TardyJobs(durations, due_dates, machines=machines)
    furthest = max(map(abs, due_dates)) if problem == "early-tardy" else max(0, -min(due_dates))
    heaviest = min(MAX_TICKS, MAX_COST // (jobs * (sum(durations) + furthest)))
    weights = tiny_or_up_to(max(1, heaviest // draw(st.sampled_from([1, 100, 10**4]))))
    if problem == "early-tardy":
        return schedgap.EarlyTardy(durations, due_dates, column(weights), column(weights))
    return schedgap.WeightedTardiness(durations, due_dates, column(weights), machines=machines)
