"""The keys of an instance's releases and setups in JSON. One that says nothing new is left out."""

from typing import Any

import numpy as np

from ..problems.weighted_tardiness import WeightedTardiness
from ..units import Ints
from .json_instance import in_user_units


def releases(instance: WeightedTardiness) -> Ints | None:
    return instance.releases if instance.has_releases else None


def job_setups(instance: WeightedTardiness) -> Ints | None:
    return instance.job_setups if instance.job_setups.any() else None


def first_setups(instance: WeightedTardiness) -> Ints | None:
    return None if np.array_equal(instance.first_setups, instance.job_setups) else instance.first_setups


def setups_between_jobs(instance: WeightedTardiness) -> Ints | None:
    return instance.changeovers if instance.changeovers.any() and not instance.setups_by_family else None


def family_setups(instance: WeightedTardiness) -> dict[str, dict[str, Any]] | None:
    if not instance.setups_by_family:
        return None
    names = list(dict.fromkeys(instance.families or ()))
    rows = in_user_units(instance.changeovers, instance.time_scale).tolist()
    return {name: dict(zip(names, row, strict=True)) for name, row in zip(names, rows, strict=True)}
