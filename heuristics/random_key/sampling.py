"""`random`: the floor that any search should beat."""

from typing import Any

from ...instances import Instance
from ...runtime.compiled import kernel
from ...runtime.search import Search
from ..tally import Tally, spent
from .decoding import Decoder, Swarm, run, scatter


def random(decoder: Decoder, instance: Instance, search: Search) -> None:
    run(decoder, search, "random", 1, _sample)


@kernel
def _sample(data: Any, tally: Tally, swarm: Swarm) -> None:
    while not spent(tally):
        scatter(data, tally, swarm)
