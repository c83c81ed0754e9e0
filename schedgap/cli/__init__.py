"""The command line. Commands import what they need when they run, so `--help` is instant."""

import sys

from . import check, generate, methods, solve, studies, tune, verify
from .app import app

__all__ = ["check", "generate", "main", "methods", "solve", "studies", "tune", "verify"]


def main() -> None:
    """Exit with 0 when done, 2 for bad input or usage, and 1 for anything else."""
    from ..instances import InputError, WrongClaimError

    try:
        app(prog_name="schedgap")
    except (InputError, WrongClaimError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
