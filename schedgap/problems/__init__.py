"""The descriptions of our five problems. A user's own goes through the same door: docs/own-problem.md."""

from . import early_tardy, hybrid_flow_shop, open_shop, tardy_jobs, weighted_tardiness

PROBLEMS = {
    module.PROBLEM.name: module.PROBLEM
    for module in (weighted_tardiness, open_shop, hybrid_flow_shop, early_tardy, tardy_jobs)
}
