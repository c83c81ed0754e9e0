"""Pm|EC|ΣwT, after Lee (2017)."""

from typing import TYPE_CHECKING, Annotated, Any

from ..instances.generators.designs import Jobs, Machines, check_size, spread_due_dates
from ..instances.generators.draws import Draws
from ..instances.generators.setups import drawn_setups
from ..instances.limits import MAX_PAIRS, MAX_SETUP_ROWS
from ..instances.parameters import Between, Extension, Factor, Share
from ..instances.problems.description import Algorithm, Field, Marks
from ..instances.problems.weighted_tardiness import WeightedTardiness, weighted_tardiness
from ..instances.writing import setups as written
from ..loading.deferred import defer_imports
from .common import DUE_DATES, ELIGIBILITY, exact_methods, our_problem

if TYPE_CHECKING:
    from ..bench.portfolios.weighted_tardiness import exact
    from ..heuristics.weighted_tardiness.aco import aco
    from ..heuristics.weighted_tardiness.atc import atc_f
    from ..heuristics.weighted_tardiness.decoder import decoding
    from ..heuristics.weighted_tardiness.dem import dem, dem_move
    from ..heuristics.weighted_tardiness.landscape import landscape_of
    from ..heuristics.weighted_tardiness.plant_rule import plant_rule
    from ..models.formulations.due_dates import formulate_weighted_tardiness
    from ..models.weighted_tardiness.cpsat import cpsat
    from ..models.weighted_tardiness.milp import milp

defer_imports(globals())


def generate(
    draws: Draws,
    *,
    jobs: Jobs = 20,
    machines: Machines = 4,
    levels: Machines = 2,
    tardiness_factor: Share = 0.4,
    due_range: Factor = 0.4,
    unrelated: bool = False,
    release_range: Annotated[Factor, Extension] = 0.0,
    longest_setup: Annotated[int, Between(0, 10**6), Extension] = 0,
    families: Annotated[int, Between(0, MAX_SETUP_ROWS), Extension] = 0,
) -> WeightedTardiness:
    """Lee (2017), section 7.1. Unrelated machines, as in its Table 5, have no levels.

    The last three factors are ours. Releases lie between 0 and `release_range` times the mean load.
    """
    check_size(jobs, machines, MAX_PAIRS)
    durations = draws.between(1, 100, *((jobs, machines) if unrelated else (jobs,)))
    weights = draws.between(1, 10, jobs)
    # On unrelated machines a job tends to get its quickest one, so that duration sets the load.
    load = durations.reshape(jobs, -1).min(axis=1).sum() / machines
    due_dates = spread_due_dates(draws, jobs, load, tardiness_factor, due_range)
    more: dict[str, Any] = {"machines": machines}
    if not unrelated:
        job_levels = draws.between(1, levels, jobs)
        while (machine_levels := draws.between(1, levels, machines)).min() > job_levels.min():
            pass
        more = {"machine_levels": machine_levels, "job_levels": job_levels}
    releases = draws.between(0, release_range * load, jobs)
    more |= drawn_setups(draws, jobs, longest_setup, families)
    return WeightedTardiness(
        durations, due_dates, weights, releases=releases if release_range else None, **more
    )


_PER_JOB = {
    "release": Field("releases", scale="time_scale", values=written.releases),
    "setup": Field("job_setups", scale="time_scale", values=written.job_setups),
    "family": Field("families"),
}
_SETUPS = {
    "setups": Field("setups", scale="time_scale", values=written.setups_between_jobs),
    "family_setups": Field("family_setups", values=written.family_setups),
    "first_setups": Field("first_setups", scale="time_scale", values=written.first_setups),
}


PROBLEM = our_problem(
    WeightedTardiness.problem,
    WeightedTardiness,
    weighted_tardiness,
    fields=DUE_DATES | {"weight": Field("weights", scale="weight_scale")} | ELIGIBILITY | _PER_JOB,
    shared_fields=_SETUPS,
    machines="machines",
    marks=lambda instance: Marks(instance.due_dates, instance.weights, families=instance.families or ()),
    methods=[
        *exact_methods(exact, milp, cpsat),
        Algorithm("dem", dem, "Lee's discrete EM"),
        Algorithm("dem-move", dem_move, "dem with a repulsion of ours, which moves one job or swaps two"),
        Algorithm("plant-rule", plant_rule, "the plant's rule: smallest d/w first", "rule"),
        Algorithm("atc-f", atc_f, "apparent tardiness cost with flexibility", "rule"),
        Algorithm("aco", aco, "an ant colony system"),
    ],
    evaluations=50_000,
    generator=generate,
    decoding=decoding,
    landscape=landscape_of,
    formulation=formulate_weighted_tardiness,
)
