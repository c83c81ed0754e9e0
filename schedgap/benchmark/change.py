"""How a method's scores changed since a saved run. Both runs are scored against the same references."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from ..reports.parts import words

Scores = Mapping[str, Any]  # of one method on one instance, as `scores_of` gives them
_NOISE = 1e-9  # of a mean of floats


@dataclass
class Change:
    """One method on one problem, then and now.

    Attributes
    ----------
    rpd
        By instance, the RPD then and now. A negative reference counts by its size.
    from_zero
        By instance whose reference is 0, where there is no percentage, the objective then and now.
    lost
        The instances on which it had a schedule and now has none.
    """

    rpd: dict[str, tuple[float, float]] = field(default_factory=dict)
    from_zero: dict[str, tuple[float, float]] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, pairs: Iterable[tuple[Scores, Scores]]) -> "Change":
        change = cls()
        for saved, current in pairs:
            name, (then, now) = current["instance"], _on_shared_seeds(saved, current)
            if None in now and None not in then:
                change.lost.append(name)
            elif None not in then:
                # Either run may have found the better reference.
                reference = min(*then, *now, saved["reference"], current["reference"])
                before, after = fmean(then) - reference, fmean(now) - reference
                if reference == 0:
                    change.from_zero[name] = before, after
                else:
                    change.rpd[name] = 100 * before / abs(reference), 100 * after / abs(reference)
        return change

    def faults(self, points: float) -> list[str]:
        faults = []
        before, after = _means(self.rpd)
        if after - before > points + _NOISE:
            faults.append(
                f"{self}, up by {words.rounded(after - before)} points where {points:g} are allowed; "
                f"most on {_worst(self.rpd)}"
            )
        before, after = _means(self.from_zero)
        if after > before + _NOISE:
            faults.append(
                f"where the reference is 0, the mean objective rose from {words.rounded(before)} to "
                f"{words.rounded(after)}; most on {_worst(self.from_zero)}"
            )
        if self.lost:
            faults.append(f"no schedule on {words.counted(len(self.lost), 'instance')}, first {self.lost[0]}")
        return faults

    def __str__(self) -> str:
        if not self.rpd:
            return "no RPD to compare"
        before, after = map(words.percent, _means(self.rpd))
        return f"mean RPD from {before} to {after} on {words.counted(len(self.rpd), 'instance')}"


def saved_scores(
    benchmarks: Iterable[Mapping[str, Any]], fingerprints: Mapping[str, str]
) -> dict[Any, Scores]:
    """By instance and method. An instance of the same name with other data is left out."""
    saved = (benchmark.get("extra_info") or {} for benchmark in benchmarks)
    return {
        (each["instance"], each["method"]): each
        for each in saved
        if "objectives" in each and each.get("fingerprint") in (None, fingerprints.get(each["instance"]))
    }


def _on_shared_seeds(*runs: Scores) -> list[list[Any]]:
    """The objectives of each run, for the seeds that both have or, if there are none, for all."""
    shared = set.intersection(*(set(run["seeds"]) for run in runs))
    by_seed = (zip(run["seeds"], run["objectives"], strict=True) for run in runs)
    return [[value for seed, value in run if seed in shared or not shared] for run in by_seed]


def _means(values: Mapping[str, tuple[float, float]]) -> list[float]:
    return [fmean(side) for side in zip(*values.values(), strict=True)] or [0, 0]


def _worst(values: Mapping[str, tuple[float, float]]) -> str:
    return max(values, key=lambda name: values[name][1] - values[name][0])
