"""Seeded generators that follow the papers' designs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..parameters import checked_arguments, keyword_parameters
from ..problems.base import Instance
from . import designs
from .draws import Draws

GENERATORS: dict[str, Callable[..., Instance]] = {
    "weighted-tardiness": designs.weighted_tardiness,
    "open-shop": designs.open_shop,
    "hybrid-flow-shop": designs.hybrid_flow_shop,
    "early-tardy": designs.early_tardy,
    "tardy-jobs": designs.tardy_jobs,
}


def generate(problem: str, seed: int = 0, **factors: Any) -> Instance:
    """A random instance of `problem` in the design of its paper.

    The same arguments always give the same instance. Its name and its `tags` record them.
    """
    if problem not in GENERATORS:
        raise unknown("problem", problem, GENERATORS)
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"the seed must be a whole number of at least 0, not {seed!r}")
    known = keyword_parameters(GENERATORS[problem])
    given = checked_arguments(known, factors, f"the {problem} generator")
    values = {name: given.get(name, parameter.default) for name, parameter in known.items()}
    tags = {name: _label(value) for name, value in values.items() if value is not None}
    instance = GENERATORS[problem](Draws(f"{problem} {seed} {sorted(tags.items())}"), **values)
    instance.tags = tags
    shown = [f"{name}={instance.tags[name]}" for name in instance.tags if name in given]
    instance.name = f"{problem}({' '.join([*shown, f'seed={seed}'])})"
    return instance


def _label(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | np.ndarray) else value
