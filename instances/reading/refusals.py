"""Refusals of a file that was understood, but is not one of our problems."""

from ..errors import InputError


class SettledError(InputError):
    """A refusal of a file whose layout is clear, so that no other layout is worth suggesting."""


def other_problem(what: str, why: str = "") -> SettledError:
    return SettledError(
        f"this seems to be {what}{why and ': '}{why}. That is not one of schedgap's problems; "
        "docs/own-problem.md shows how to add it, with the job shop as its example"
    )


def job_shop(why: str) -> SettledError:
    return other_problem("a job shop", why)
