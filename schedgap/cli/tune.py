"""The command `tune`."""

import sys
from typing import Annotated, Any

from typer import Option

from .app import app
from .options import assignments, reads_files
from .study_options import Effort, Files, Venue, with_groups


@app.command()
@reads_files
@with_groups
def tune(
    files: Files,
    method: Annotated[
        str, Option(metavar="NAME", help="A name, module:function, file.py:function or exec:command.")
    ],
    factor: Annotated[
        list[str], Option(metavar="NAME=A,B", help="A parameter and its levels. May be repeated.")
    ],
    reading: dict[str, Any],
    design: Annotated[
        str, Option(metavar="factorial|taguchi", help="Every combination, or an orthogonal array.")
    ] = "factorial",
    param: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="A parameter to hold fixed. May be repeated.")
    ] = None,
    response: Annotated[str, Option(metavar="rpd|dvt|objective", help="What to make small.")] = "rpd",
    *,
    effort: Effort,
    venue: Venue,
) -> None:
    """Find good parameters for a method with a designed experiment. The same command resumes it."""
    from ..bench.tuning.effects import Tuning
    from ..bench.tuning.experiment import tuning
    from ..reports.tuning import caveats, recommendation

    factors = {
        name: [level.strip() for level in levels.split(",")]
        for name, levels in assignments(factor, "--factor").items()
    }
    plain = effort.experiment(files, [method], reading)
    study = venue.conduct(tuning(plain, factors, assignments(param), design, response), "tune")
    if analysis := Tuning.of(study._scored):
        print(recommendation(analysis))
        for line in caveats(analysis):
            print(line, file=sys.stderr)
