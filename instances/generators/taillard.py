"""Taillard's 60 open shops, rebuilt from his generator and seeds."""

from ..errors import unknown
from ..problems.open_shop import OpenShop
from .taillard_seeds import SEEDS

_MODULUS = 2**31 - 1

TAILLARD = {
    f"tai_{size}x{size}_{number}": (size, *seeds)
    for size, group in SEEDS.items()
    for number, seeds in enumerate(group, start=1)
}


class Lehmer:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def draw(self, low: int, high: int) -> int:
        self.state = 16807 * self.state % _MODULUS
        return low + self.state * (high - low + 1) // _MODULUS


def taillard(name: str) -> OpenShop:
    """The instance called `tai_4x4_1`, and so on up to `tai_20x20_10`."""
    if name not in TAILLARD:
        raise unknown("Taillard instance", name, TAILLARD)
    size, time_seed, machine_seed = TAILLARD[name]
    times, routes = Lehmer(time_seed), Lehmer(machine_seed)
    rows = []
    for _ in range(size):
        route = list(range(size))
        for place in range(size):
            other = routes.draw(place, size - 1)
            route[place], route[other] = route[other], route[place]
        durations = {machine: times.draw(1, 99) for machine in route}
        rows.append([durations[machine] for machine in range(size)])
    return OpenShop(rows, name=name)
