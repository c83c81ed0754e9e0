"""`--max-rpd-increase`, as pytest items that follow the benchmarks."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

from ..instances import Instance
from .change import Change, Scores, saved_scores
from .scores import Case, scores_of


class Guard:
    """`runs` is filled before any item runs. `changes` gains a line with each."""

    def __init__(self, config: pytest.Config, runs: Mapping[Case, pd.DataFrame]) -> None:
        self.config, self.runs = config, runs
        self.changes: list[str] = []

    def items(
        self, selected: Mapping[pytest.Item, Case], instances: Mapping[str, Instance]
    ) -> list[pytest.Item]:
        """An item for each problem and selected method, which fails if the method got worse."""
        if (points := self.config.getoption("schedgap_max_rpd_increase")) is None:
            return []
        runs = self.config.pluginmanager.getplugin("pytest-benchmark").compared_mapping
        if not points >= 0:
            raise pytest.UsageError(f"--max-rpd-increase must be 0 or more, not {points:g}")
        if not runs:
            raise pytest.UsageError(
                "--max-rpd-increase needs a saved run: make one with --benchmark-save=NAME, and then add "
                "--benchmark-compare"
            )
        fingerprints = {name: each.fingerprint for name, each in instances.items()}
        saved = {Path(path).stem: saved_scores(run.values(), fingerprints) for path, run in runs.items()}
        methods: dict[Any, list[Case]] = {}
        for item, case in selected.items():
            methods.setdefault((item.parent, case[1]), []).append(case)
        guards: list[pytest.Item] = []
        for name, scores in saved.items():
            if selected and scores.keys().isdisjoint(selected.values()):
                raise pytest.UsageError(f"the saved run {name} has none of these methods on these instances")
            for (problem, method), cases in methods.items():
                test = self._test(f"{method} on {problem.name}", cases, scores, points)
                guards.append(pytest.Function.from_parent(problem, name=f"{method}[{name}]", callobj=test))
        return guards

    def _test(self, who: str, cases: list[Case], saved: dict[Case, Scores], points: float) -> Any:
        def not_worse() -> None:
            change = Change.of((saved[case], scores_of(self.runs[case])) for case in cases if case in saved)
            new = sum(case not in saved for case in cases)
            self.changes.append(f"{who}: {change}" + f"; {new:,} not in the saved run" * bool(new))
            if new == len(cases):
                pytest.skip(f"{who} is not in the saved run")
            if faults := change.faults(points):
                self.changes[-1] = f"{who} got worse: {'; '.join(faults)}"
                pytest.fail(self.changes[-1], pytrace=False)

        return not_worse
