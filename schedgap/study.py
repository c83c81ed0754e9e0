"""`compare` and `run`, and the `Study` that they return."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .bench.experiments.comparison import comparison
from .bench.experiments.experiment import DEFAULT_SEEDS, REFERENCE_SECONDS, Experiment
from .bench.experiments.experiment_file import load_experiment
from .bench.methods.choice import MethodSpec
from .bench.running.cluster_watch import ClusterError
from .bench.studies.execution import execute, executor_for
from .bench.studies.planning import plan_study
from .bench.studies.progress import notice
from .bench.studies.roster import Roster
from .bench.studies.store import Store
from .instances import InputError, Instance, Schedule
from .instances.errors import unknown

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]


class Study:
    """Runs, scored against their references. Get one from `compare`, `run` or `Study.open`."""

    def __init__(self, store: Store, roster: Roster) -> None:
        from .bench.studies.copies import without_copies
        from .bench.studies.imported_scores import for_ranking, with_marks
        from .bench.studies.scores import score

        self._listed = score(store, roster)
        self._ranked = for_ranking(without_copies(self._listed))
        self._scored = with_marks(self._ranked)

    @classmethod
    def open(cls, folder: PathLike) -> Study:
        """The latest study in an output folder, finished or not. Nothing is run."""
        store = Store.in_folder(folder, writing=False)
        return cls(store, store.roster())

    @property
    def runs(self) -> pd.DataFrame:
        """One row a run, as in runs.csv."""
        return self._listed.runs.copy()

    @property
    def references(self) -> pd.DataFrame:
        """One row an instance: its reference, the kind of reference, its bound and their sources."""
        return self._listed.references.copy()

    @property
    def summary(self) -> pd.DataFrame:
        """The report's ranking: a row per problem and method, best first.

        The means cover the `instances` that every ranked method finished. `undefined` counts the runs
        without an RPD, and `failed` those without a schedule or with an impossible value.
        """
        from .bench.statistics.summary import summary

        return summary(self._ranked)

    @property
    def missing(self) -> int:
        """How many planned runs have not ended; 0 unless the study was stopped."""
        return self._scored.missing

    def schedule(self, instance: str, method: str | None = None, seed: int | None = None) -> Schedule | None:
        """The best checked schedule on an instance: of all, of one method, or of one run."""
        if instance not in self._listed.instances:
            raise unknown("instance", instance, self._listed.instances)
        if method is None:
            return self._listed.reference_schedule(instance)
        runs = self._listed.runs
        runs = runs[
            (runs.instance == instance) & (runs.method == method) & (seed is None or runs.seed == seed)
        ]
        if runs.empty:
            raise InputError(
                f"{instance} has no run of {method!r}" + f" with the seed {seed}" * (seed is not None)
            )
        return self._scored.schedule(runs.sort_values("objective", kind="stable").run.iloc[0])

    def report(self, path: PathLike = "report.html") -> Path:
        """Write the report as one HTML file that works offline."""
        from .reports.study_report import write_report

        return write_report(self._scored, Path(path))

    def export(self, folder: PathLike) -> None:
        """Write the report's figures as SVG and PDF, and its tables as CSV and LaTeX."""
        from .reports.exports import write_exports

        write_exports(self._scored, Path(folder))

    def _write_files(self, folder: PathLike) -> Path:
        from .instances.writing.tables import write_csv

        write_csv(self._listed.runs, Path(folder, "runs.csv"))
        return self.report(Path(folder, "report.html"))

    def _notices(self) -> list[str]:
        from .bench.studies.notices import notices

        return notices(self._scored)

    def __repr__(self) -> str:
        runs = self._scored.runs
        sizes = f"instances={len(self._scored.instances)}, methods={runs.method.nunique()}, runs={len(runs)}"
        return f"Study({self._scored.title!r}, {sizes})"

    def _repr_html_(self) -> str:
        from .reports.notebook import study_html

        return study_html(self._scored)


def compare(
    instances: Iterable[Instance | PathLike] | Instance | PathLike,
    methods: Iterable[MethodSpec] | MethodSpec,
    *,
    seeds: int | Iterable[int] = DEFAULT_SEEDS,
    time_limit: float | str | None = None,
    evaluations: int | str | None = None,
    threads: int | None = None,
    reference_time_limit: float | str = REFERENCE_SECONDS,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Study:
    """Run every method on every instance, and score the runs against exact references.

    Ctrl-C ends the study and returns the runs that had finished.

    Parameters
    ----------
    instances
        Instances, files, patterns or Taillard's names.
    methods
        Names from `schedgap methods`, functions `f(instance, budget, rng)`, "module:function",
        "file.py:function", "exec:command", "results:table.csv", or dictionaries such as
        `{"method": "dem", "parameters": {"particles": 40}, "label": "small dem"}`.
    seeds
        A list, or a count for the seeds from 0. A method that draws nothing at random runs once.
    time_limit, evaluations
        The budget of each run: a number, or a formula such as "n * m * 0.4 s". With neither, each
        method has its default.
    threads
        For exact methods and references; by default the number of cores, up to 8.
    reference_time_limit
        For the exact solve of each instance. 0 leaves it out.
    out
        A folder for the store, runs.csv and report.html. The runs that it holds are not repeated.
    workers
        How many processes run at once; by default one a core.
    scheduler
        The address of a Dask scheduler that runs the study instead.

    Raises
    ------
    InputError
        For an instance, method, parameter or budget that cannot be used. Nothing has run by then.
    WrongClaimError
        If a checked schedule contradicts a bound or a published optimum.
    """
    limits = {"time_limit": time_limit, "evaluations": evaluations, "threads": threads}
    experiment = comparison(instances, methods, seeds, limits, reference_time_limit)
    return conduct(experiment, out, workers, scheduler, progress)


def run(
    experiment: PathLike,
    *,
    scale: str | None = None,
    data: PathLike | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Study:
    """Run a suite, by name, or an experiment file. The other parameters are those of `compare`.

    Parameters
    ----------
    scale
        One of the experiment's scales, such as "smoke".
    data
        The folder of the instance files that a suite uses but does not include.
    """
    return conduct(load_experiment(experiment, scale, data), out, workers, scheduler, progress)


def conduct(
    experiment: Experiment,
    out: PathLike | None,
    workers: int | None,
    scheduler: str | None,
    progress: bool = True,
    partial: bool = True,
) -> Study:
    """Plan, run and score. Without `partial`, Ctrl-C is raised once the finished runs are saved."""
    plan, executor = plan_study(experiment), executor_for(workers, scheduler)
    store = Store.in_folder(out)
    saved = " The finished runs are saved, and the same command resumes." * (out is not None)
    try:
        execute(plan, store, executor, progress=progress)
    except ClusterError as error:
        raise ClusterError(
            f"{error}.{saved or ' Give `out` a folder to keep the runs that finish.'}"
        ) from None
    except KeyboardInterrupt:
        notice(f"Stopped.{saved}")
        if not partial:
            raise
        out = None
    study = Study(store, plan.roster)
    for line in study._notices():
        notice(line)
    if out is not None:
        study._write_files(out)
    return study
