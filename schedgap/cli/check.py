"""`schedgap check`: what is wrong with a schedule, or what it costs."""

import json
from typing import Annotated, Any

import typer

from .app import app
from .options import reads_files
from .printing import aligned, show


@app.command()
@reads_files
def check(
    file: Annotated[str, typer.Argument(help="The instance, with the options that `solve` needs for it.")],
    schedule: Annotated[str, typer.Argument(help="A schedule as CSV, XLSX, JSON or HTML.")],
    reading: dict[str, Any],
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Verify a schedule and compute its objective. If it is infeasible, list the faults and exit with 2."""
    from ..instances import checker
    from ..instances.reading import read
    from ..instances.reading.places import noticed, placed
    from ..instances.reading.schedule_files import read_schedule

    instance = read(file, **reading)
    with noticed() as about_the_plan:
        plan = read_schedule(instance, schedule, **reading)
    assumptions = [*instance.assumptions, *(f"in the plan, {text}" for text in about_the_plan)]
    with placed(schedule):
        verdict = checker.check(instance, plan)
    facts: dict[str, Any] = {
        "problem": instance.problem,
        "instance": instance.name,
        "status": "feasible",
        "objective": verdict.objective,
    }
    if verdict.fuzzy_makespan:
        facts["fuzzy_makespan"] = verdict.fuzzy_makespan
    lines = [(name.replace("_", " "), str(value)) for name, value in facts.items()]
    lines += [("assumption", text) for text in assumptions]
    show(json.dumps(facts | {"assumptions": assumptions}, indent=2) if as_json else aligned(lines))
