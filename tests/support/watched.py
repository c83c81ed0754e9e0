"""A search in which a false bound cannot hide.

A method that wrongly prunes the optimum still ends right if it has that schedule already, since its bounds
are capped by the incumbent. So this search claims an incumbent just above the optimum, without giving a good
schedule away, and holds every bound against the optimum as it comes.
"""

import schedgap
from schedgap.runtime.search import Search


class Watched(Search):
    """`above` is how far the claimed incumbent lies above `optimum`, unless the plain start is better."""

    def __init__(self, instance, optimum, above=1, certifying=False):
        super().__init__(instance, time_limit=600, certifying=certifying)
        self.optimum = optimum
        self.offer(schedgap.Schedule.from_sequence(instance, range(instance.num_jobs)), "a start")
        self.findings.cost = min(self.cost, optimum + above)

    def prove(self, bound, source, proof=None):
        assert bound <= self.optimum, f"{source} claims {bound}, but the optimum is {self.optimum}"
        super().prove(bound, source, proof)


class UntilBound(Watched):
    """Ends as soon as the bound is right, for a method that is kept from finding schedules."""

    @property
    def over(self):
        return self.bound == self.optimum or super().over
