"""The best bound of a run that has a proof. A large proof is built late and seldom."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..instances.costs import Cost
from .clock import clock

# `{"rule": name, ...}` of integers, or a function that builds it. That is called in this or a later `prove`
# or `part`, or after the method has returned. It then gives a proof of its bound, or None if it cannot.
Proof = dict[str, Any] | Callable[[], dict[str, Any] | None]

# A run that has to be killed keeps the last proof that was built: more builds lose less and cost more.
_LEAST_SECONDS_APART = 5.0
_LEAST_GROWTH = 3.0  # of the run's time, from one build to the next


class Proved(NamedTuple):
    """A bound in the instance's integers, with what the verifier needs to replay it."""

    bound: int
    source: str
    proof: dict[str, Any]


class Certificate(NamedTuple):
    """A certificate's bytes, and the bound that the verifier confirmed in them, if it has seen them."""

    packed: bytes
    bound: int | None


class Proofs:
    """`change` takes news for the run's findings."""

    def __init__(self, floor: Cost, change: Callable[..., None]) -> None:
        self.bound = self._handed_in = floor
        self._change = change
        self._owed: tuple[str, Callable[[], dict[str, Any] | None]] | None = None
        self._started = clock.now()
        self._next_build = _LEAST_SECONDS_APART

    def add(self, bound: int, source: str, proof: Proof) -> None:
        if bound <= self.bound:
            return
        self.bound = bound
        self._owed = (source, proof) if callable(proof) else None
        if not callable(proof):
            self._keep(source, proof)
        elif clock.now() - self._started >= self._next_build:
            self.hand_in()

    def hand_in(self) -> None:
        """The clock stands still meanwhile, so that a time limit does not cut the proof off."""
        if self._owed is None:
            return
        (source, build), self._owed = self._owed, None
        with clock.paused():
            self._change(handing_in=True)
            if (proof := build()) is None:
                self.bound = self._handed_in
            else:
                self._keep(source, proof)
            self._change(handing_in=False)
        self._next_build = max(_LEAST_SECONDS_APART, _LEAST_GROWTH * (clock.now() - self._started))

    def _keep(self, source: str, proof: dict[str, Any]) -> None:
        self._handed_in = self.bound
        self._change(proved=Proved(self.bound, source, proof))
