"""Hypothesis strategies for instances that can be enumerated. Small ranges make ties and zeros common."""

from hypothesis import strategies as st

import schedgap
from schedgap.runtime.search import Search


def _rows(values, size):
    return st.lists(values, min_size=size, max_size=size)


def _eligibility(draw, jobs, machines):
    form = draw(st.sampled_from(["any", "levels", "sets"]))
    if form == "levels":
        levels = [1, *draw(_rows(st.integers(1, 3), machines - 1))]
        return {"machine_levels": levels, "job_levels": draw(_rows(st.integers(1, 3), jobs))}
    sets = st.sets(st.integers(1, machines), min_size=1)
    return {"machines": machines, "eligible": draw(_rows(sets, jobs)) if form == "sets" else None}


@st.composite
def weighted_tardiness(draw, longest=6, most_jobs=6):
    jobs, machines = draw(st.integers(1, most_jobs)), draw(st.integers(1, 3))
    duration = st.integers(max(1, longest // 10), longest)
    durations = draw(_rows(_rows(duration, machines) if draw(st.booleans()) else duration, jobs))
    due_dates, weights = (
        draw(_rows(st.integers(-longest // 2, 2 * longest), jobs)),
        draw(_rows(st.integers(0, 4), jobs)),
    )
    return schedgap.WeightedTardiness(durations, due_dates, weights, **_eligibility(draw, jobs, machines))


@st.composite
def with_releases_and_setups(draw, longest=6, most_jobs=6, releases=None, setups=None):
    """Weighted tardiness with either or both. Setups take every form, and break the triangle inequality."""
    plain = draw(weighted_tardiness(longest, most_jobs))
    jobs, time = plain.num_jobs, st.integers(0, longest) | st.sampled_from([0, 3 * longest])
    setups = draw(st.booleans()) or releases is False if setups is None else setups
    releases = draw(st.booleans()) or not setups if releases is None else releases
    more = {"releases": draw(_rows(time, jobs))} if releases else {}
    form = draw(st.sampled_from(["matrix", "matrix", "families", "per job"])) if setups else None
    if form == "matrix":
        more["setups"] = draw(_rows(_rows(time, jobs), jobs))
    if form == "families":
        more["families"] = draw(_rows(st.sampled_from("abc"), jobs))
        more["family_setups"] = {before: {after: draw(time) for after in "abc"} for before in "abc"}
    if form == "per job" or (form and draw(st.integers(0, 3)) == 3):
        more["job_setups"] = draw(_rows(time, jobs))
    if form and draw(st.booleans()):
        more["first_setups"] = draw(_rows(time, jobs))
    later = draw(st.sampled_from([0, longest, 3 * longest]))
    more |= {"machines": plain.num_machines, "eligible": plain.eligible}
    return schedgap.WeightedTardiness(plain.durations, plain.due_dates + later, plain.weights, **more)


@st.composite
def tardy_jobs(draw, longest=6):
    jobs, machines = draw(st.integers(1, 6)), draw(st.integers(1, 3))
    durations = draw(_rows(st.integers(max(1, longest // 10), longest), jobs))
    due_dates = draw(_rows(st.integers(-1, 2 * longest), jobs))
    return schedgap.TardyJobs(durations, due_dates, **_eligibility(draw, jobs, machines))


@st.composite
def early_tardy(draw, longest=6):
    jobs = draw(st.integers(1, 6))
    durations = draw(_rows(st.integers(max(1, longest // 10), longest), jobs))
    due_dates = draw(_rows(st.integers(-longest // 2, 5 * longest), jobs))
    return schedgap.EarlyTardy(durations, due_dates, *draw(_rows(_rows(st.integers(0, 4), jobs), 2)))


def _matrix(draw, shapes, cell):
    jobs, stages = draw(st.sampled_from(shapes))
    return draw(_rows(_rows(cell, stages), jobs)), draw(_rows(st.integers(1, 2), stages))


@st.composite
def hybrid_flow_shop(draw, longest=9):
    rows, stages = _matrix(draw, [(4, 2), (3, 3), (4, 3), (2, 1), (1, 2)], st.integers(0, longest))
    rows[0][0] += 1
    return schedgap.HybridFlowShop(rows, stages, draw(_rows(st.integers(0, longest), len(rows))))


@st.composite
def open_shop(draw, longest=9, fuzzy=None):
    rows, stages = _matrix(draw, [(3, 2), (2, 3), (3, 3), (4, 1), (1, 2)], st.integers(0, longest))
    rows[0][0] += 1
    if draw(st.booleans()) if fuzzy is None else fuzzy:
        rows = [
            [(draw(st.integers(0, p)), p, p + draw(st.integers(0, longest)) * (p > 0)) for p in row]
            for row in rows[: 8 // len(stages)]
        ]
    return schedgap.OpenShop(rows, stages)


TINY = {
    "weighted-tardiness": weighted_tardiness,
    "open-shop": open_shop,
    "hybrid-flow-shop": hybrid_flow_shop,
    "early-tardy": early_tardy,
    "tardy-jobs": tardy_jobs,
}


def started(instance, time_limit=20):
    """A search as an exact method gets it, for calling one part of a portfolio directly."""
    search = Search(instance, time_limit=time_limit)
    search.offer(schedgap.Schedule.from_sequence(instance, range(instance.num_jobs)), "a start")
    return search
