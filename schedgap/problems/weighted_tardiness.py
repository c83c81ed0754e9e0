"""Pm|EC|ΣwT, after Lee (2017)."""

from typing import TYPE_CHECKING

from ..instances.generators.designs import Jobs, Machines, check_size, spread_due_dates
from ..instances.generators.draws import Draws
from ..instances.limits import MAX_PAIRS
from ..instances.parameters import Factor, Share
from ..instances.problems.description import Algorithm, Field, Marks
from ..instances.problems.parallel import WeightedTardiness, weighted_tardiness
from ..loading.deferred import defer_imports
from .common import DUE_DATES, ELIGIBILITY, exact_methods, our_problem

if TYPE_CHECKING:
    from ..bench.portfolios.weighted_tardiness import exact
    from ..heuristics.weighted_tardiness.aco import aco
    from ..heuristics.weighted_tardiness.decoder import decoding
    from ..heuristics.weighted_tardiness.dem import dem
    from ..heuristics.weighted_tardiness.landscape import LANDSCAPE
    from ..heuristics.weighted_tardiness.rules import atc_f, plant_rule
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
) -> WeightedTardiness:
    """Lee (2017), section 7.1. Unrelated machines, as in its Table 5, have no levels."""
    check_size(jobs, machines, MAX_PAIRS)
    durations = draws.between(1, 100, *((jobs, machines) if unrelated else (jobs,)))
    weights = draws.between(1, 10, jobs)
    # On unrelated machines a job tends to get its quickest one, so that duration sets the load.
    load = durations.reshape(jobs, -1).min(axis=1).sum() / machines
    due_dates = spread_due_dates(draws, jobs, load, tardiness_factor, due_range)
    if unrelated:
        return WeightedTardiness(durations, due_dates, weights, machines=machines)
    job_levels = draws.between(1, levels, jobs)
    while (machine_levels := draws.between(1, levels, machines)).min() > job_levels.min():
        pass
    return WeightedTardiness(
        durations, due_dates, weights, machine_levels=machine_levels, job_levels=job_levels
    )


PROBLEM = our_problem(
    WeightedTardiness.problem,
    WeightedTardiness,
    weighted_tardiness,
    fields=DUE_DATES | {"weight": Field("weights", scale="weight_scale")} | ELIGIBILITY,
    machines="machines",
    marks=lambda instance: Marks(instance.due_dates, instance.weights),
    methods=[
        *exact_methods(exact, milp, cpsat),
        Algorithm("dem", dem, "Lee's discrete EM"),
        Algorithm("plant-rule", plant_rule, "the plant's rule: smallest d/w first", "rule"),
        Algorithm("atc-f", atc_f, "apparent tardiness cost with flexibility", "rule"),
        Algorithm("aco", aco, "an ant colony system"),
    ],
    evaluations=50_000,
    generator=generate,
    decoding=decoding,
    landscape=LANDSCAPE,
)
