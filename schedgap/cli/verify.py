"""`schedgap verify`: what a certificate shows."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .app import app
from .options import reads_files
from .printing import aligned, show

if TYPE_CHECKING:
    from ..verifier.verdict import Verified


@app.command()
@reads_files
def verify(
    file: Annotated[str, typer.Argument(help="The instance, with the options that `solve` had.")],
    certificate: Annotated[str, typer.Argument(help="The file from `solve --certificate`.")],
    reading: dict[str, Any],
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Check a certificate, without any solver. If it does not hold, say why and exit with 2."""
    from .. import verifying

    _show_certificate(verifying.verify(file, certificate, **reading), as_json)


def _show_certificate(verified: Verified, as_json: bool) -> None:
    instance = verified.schedule.instance
    facts: dict[str, Any] = {"problem": instance.problem, "instance": instance.name}
    for name in ("status", "objective", "lower_bound", "rule", "unconfirmed_bound"):
        facts[name] = getattr(verified, name)
    if as_json:
        return show(json.dumps(facts | {"assumptions": list(instance.assumptions)}, indent=2))
    if verified.unconfirmed_bound is not None:
        facts["unconfirmed_bound"] = f"{verified.unconfirmed_bound}, which the solve reported without a proof"
    lines = [(name.replace("_", " "), str(value)) for name, value in facts.items() if value is not None]
    show(aligned(lines + [("assumption", text) for text in instance.assumptions]))
