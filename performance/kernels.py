"""The published kernels against their plain versions, in one run: `python performance/kernels.py`."""

import math
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numba import njit
from plain_decoder import plain_non_delay
from plain_dem import plain_dem

import schedgap
from schedgap.heuristics.open_shop.non_delay import dispatcher_for, non_delay
from schedgap.heuristics.open_shop.shop import empty_plan, shop_of
from schedgap.instances.generators.taillard import taillard


def race(title: str, plain: Callable[[], Any], tuned: Callable[[], Any], rounds: int = 7) -> None:
    """Median times of alternating rounds, after one that compiles and shows that the answers agree."""
    if plain() != tuned():
        raise SystemExit(f"{title}: the two versions disagree")
    pairs = [(seconds(plain), seconds(tuned)) for _ in range(rounds)]
    slow, fast = map(statistics.median, zip(*pairs, strict=True))
    print(f"{title}: plain {slow:.3f} s, tuned {fast:.3f} s, {slow / fast:.1f} times as fast")


def seconds(action: Callable[[], Any]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def discrete_em() -> None:
    instances = [schedgap.generate("weighted-tardiness", seed, jobs=100, machines=10) for seed in range(4)]
    race(
        "dem, four instances of 100 × 10, 50,000 evaluations each",
        lambda: [plain_dem(instance, 1, 50_000) for instance in instances],  # type: ignore[arg-type]
        lambda: [schedgap.solve(instance, "dem", seed=1).objective for instance in instances],
    )


def decoder() -> None:
    shop = shop_of(taillard("tai_20x20_1"))
    lists = np.random.default_rng(0).permuted(np.tile(np.arange(400), (2_000, 1)), axis=1)

    @njit
    def plain(shop: Any, lists: Any, plan: Any) -> list[int]:
        return [plain_non_delay(shop, priorities, plan) for priorities in lists]

    @njit
    def tuned(shop: Any, work: Any, lists: Any, plan: Any) -> list[int]:
        return [non_delay(shop, work, priorities, plan) for priorities in lists]

    race(
        "non-delay decoder, 2,000 lists of 20 × 20",
        partial(plain, shop, lists, empty_plan(shop)),
        partial(tuned, shop, dispatcher_for(shop), lists, empty_plan(shop)),
    )


def adaptive_swarm() -> None:
    schedgap.solve(schedgap.generate("tardy-jobs"), "apso", evaluations=200)
    measured = []
    for jobs in (2_000, 20_000):
        instance = schedgap.generate("tardy-jobs", jobs=jobs, machines=50)
        taken = min(schedgap.solve(instance, "apso", evaluations=20_000).seconds for _ in range(3))
        tracemalloc.start()
        schedgap.solve(instance, "apso", evaluations=300)
        measured.append((taken, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
        print(f"apso, {jobs:,} × 50, 20,000 evaluations: {taken:.2f} s, {measured[-1][1]:.1f} MB")
    times, memory = (large / small for small, large in zip(*measured, strict=True))
    print(f"growth: time × {times:.1f}, memory × {memory:.1f}, n log n × {10 * math.log(20_000, 2_000):.1f}")


if __name__ == "__main__":
    discrete_em()
    decoder()
    adaptive_swarm()
