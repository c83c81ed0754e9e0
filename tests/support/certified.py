"""A search whose every bound goes through the verifier."""

import json

import pytest

from schedgap.models.time_indexed import branch_and_price, root, strong_branching
from schedgap.models.time_indexed.network import parallel_network, single_network
from schedgap.verifier.untrusted import Refused
from schedgap.verifier.verdict import confirm_bound

from .watched import UntilBound


class Replayed(UntilBound):
    """Each proof must show its bound, and must not show more than the optimum. `proof` is the best one."""

    def __init__(self, instance, optimum, above=1):
        super().__init__(instance, optimum, above, certifying=True)
        self.confirmed, self.proof, self._best = 0, None, {}

    def prove(self, bound, source, proof=None):
        super().prove(bound, source, proof)
        if proof and bound > self._best.get(source, 0):
            self._best[source] = bound
            built = json.loads(json.dumps(proof() if callable(proof) else proof))
            confirm_bound(self.instance, built, bound)
            with pytest.raises(Refused):
                confirm_bound(self.instance, built, self.optimum + 1)
            if bound > self.confirmed:
                self.confirmed, self.proof = bound, built


def network_of(instance):
    return (single_network if instance.problem == "early-tardy" else parallel_network)(instance)


def hasten(monkeypatch):
    """Ascents so short that small instances must branch, and no schedule before a leaf."""
    for name, value in {"_MOST_PASSES": 2, "_ROUNDS": 5, "_ROUNDS_A_JOB": 0}.items():
        monkeypatch.setattr(root, name, value)
    monkeypatch.setattr(branch_and_price, "_ROUNDS", 5)
    monkeypatch.setattr(strong_branching, "_TRIALS", 1)
    monkeypatch.setattr(strong_branching, "_TRIAL_ROUNDS", 3)
    monkeypatch.setattr(branch_and_price, "rounded_schedule", lambda node: None)
