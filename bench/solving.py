"""`solve`: one method on one instance."""

from contextlib import closing
from typing import Any

from ..instances import InputError, Instance, Schedule
from .methods.choice import MethodSpec, choose
from .result import Result
from .running.idle import borrowed_worker
from .running.in_process import run_in_process
from .running.task import Outcome, Task, plan, to_result
from .running.worker import Worker


def solve(
    instance: Instance,
    method: MethodSpec = "exact",
    *,
    seed: int = 0,
    time_limit: float | str | None = None,
    evaluations: int | None = None,
    threads: int | None = None,
    start: Schedule | None = None,
    **parameters: Any,
) -> Result:
    """Run one method on one instance. Ctrl-C ends the run and returns the best schedule so far.

    Parameters
    ----------
    method
        A name from `schedgap methods`, or your own: a function `f(instance, budget, rng)`,
        "module:function", "file.py:function" or "exec:command".
    time_limit
        Seconds, or text such as "10m". Exact methods have 60 s by default.
    evaluations
        A heuristic's budget. With it, the same seed gives the same schedule.
    threads
        For exact methods; by default the number of cores, up to 8.
    start
        A schedule for an exact method to improve on.
    **parameters
        The method's own.

    Raises
    ------
    InputError
        For an unknown method or parameter, or a value out of range.
    RuntimeError
        If a method of your own raises, hangs or crashes. The message gives the cause.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an instance, such as schedgap.read(path), not {instance!r:.60}")
    choice = choose(method)
    limits: dict[str, Any] = {"time_limit": time_limit, "evaluations": evaluations, "threads": threads}
    task = plan(
        instance,
        choice.for_problem(instance.description),
        {**choice.parameters, **parameters},
        seed=seed,
        start=start,
        **{key: choice.limits.get(key) if value is None else value for key, value in limits.items()},
    )
    outcome = _run_isolated(task) if task.method.isolated else run_in_process(task)
    if outcome.error is not None:
        raise outcome.error
    return to_result(task, outcome)


def _run_isolated(task: Task) -> Outcome:
    # A user's method gets a new process: its modules may have been edited since the last call.
    with borrowed_worker() if task.method.built_in else closing(Worker()) as worker:
        return worker.run(task)
