import compileall
import os
import signal
from pathlib import Path

import pytest

_PACKAGE = ("schedgap", "reports", "bench", "models", "heuristics", "instances")
_MOST_WORKERS = 4  # more would mostly wait for each other's compilations


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """The whole suite runs on all cores, unless `-n` says otherwise. A part of it stays in one process."""
    option = config.option
    whole = [Path(each).resolve() for each in config.args] == [Path(__file__).resolve().parent]
    special = ("benchmark", "collectonly", "keyword", "lf", "markexpr", "stepwise", "trace", "usepdb")
    alone = hasattr(config, "workerinput") or any(getattr(option, name, None) for name in special)
    if whole and not alone:
        # Hundreds of processes start, and where Python writes no bytecode each would compile the package.
        for folder in _PACKAGE:
            compileall.compile_dir(config.rootpath / folder, quiet=2)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        if cores > 1 and getattr(option, "numprocesses", 0) is None:
            # Neighbouring tests share kernels and fixtures, and `worksteal` keeps them together.
            option.numprocesses, option.dist = min(cores, _MOST_WORKERS), "worksteal"
    return (yield)


def pytest_configure(config):
    if config.getoption("benchmark"):  # it must run without the extra `test`
        return
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    settings.load_profile("seeded")
    # A `pytest --benchmark` under test would take itself for a worker of xdist, and time nothing.
    os.environ.pop("PYTEST_XDIST_WORKER", None)
    # A shell starts background jobs with Ctrl-C ignored, and the processes under test would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def undrawn(monkeypatch):
    """Reports with empty charts, for tests of their text. Drawing takes seconds a report."""
    monkeypatch.setattr("schedgap.reports.parts.chart.Chart.inline_svg", lambda chart: "<svg></svg>")
