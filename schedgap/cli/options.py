"""The options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

# The name of each reader option, with its type, its placeholder and its help.
_INSTANCE = {
    "problem": (str, "NAME", "The problem, where the file does not say."),
    "format": (str, "NAME", "The file's layout, where it is not recognised."),
    "index": (int, "K", "Which instance of a file that holds several, from 1."),
    "machines": (str, "N", "Their number or names; for a shop, the number at each stage, as 3,2."),
    "levels": (str, "1,2,2", "The level of each machine."),
    "unit_weights": (bool, None, "Set every weight of an early-tardy instance to 1."),
    "spread": (float, "SHARE", "Make an open shop fuzzy, by up to this share on each side."),
    "spread_seed": (int, "K", "The seed of --spread."),
}
_TABLES = {
    "columns": (list[str], "ROLE=HEADER", "Name a column, as in duration=Minutes. May be repeated."),
    "ignore": (list[str], "HEADER", "Leave a column or a sheet out. May be repeated."),
    "blank_weight": (str, "W", "The weight of a job whose cell is blank."),
    "setups": (str, "FILE", "A matrix of setup times between the jobs or their families."),
    "sheet": (str, "NAME", "The sheet that holds the jobs; for `check`, or the plan."),
    "encoding": (str, "NAME", "The text encoding, such as cp1250."),
    "delimiter": (str, "CHAR", "The character between cells, or 'tab'."),
    "decimal": (str, "point|comma", "The decimal mark."),
    "date_order": (str, "dmy|mdy|ymd", "How to read a date such as 03/04/2026."),
    "start": (str, "DATE", "When the plan starts, as 2026-03-02 or 2026-03-02T08:00."),
    "time_unit": (str, "UNIT", "The unit of the durations: seconds, minutes, hours, days or weeks."),
    "due_time": (str, "HH:MM", "The time of day of a due date that has none; 24:00 is the end of the day."),
    "working_hours": (
        list[str],
        "HOURS",
        'When the machines run, as in "Mon-Fri 08:00-16:00 break 12:00-12:30".',
    ),
    "holidays": (list[str], "DATES", "Days without work, as in 2026-04-03,2026-12-24..2026-12-31."),
    "day_length": (str, "8h", "With working hours, how much work one day is."),
}
READER_OPTIONS: dict[str, tuple[Any, ...]] = {**_INSTANCE, **_TABLES}


def flag_of(name: str) -> str:
    return "--column" if name == "columns" else f"--{name.replace('_', '-')}"


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every reader option. Put it below `@app.command()`.

    The command has a parameter `reading`. It receives the options that were given, as a dictionary
    for `read(source, **reading)`.
    """

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in READER_OPTIONS}
        chosen = {name: value for name, value in given.items() if value is not None and value is not False}
        try:
            command(**arguments, reading=chosen)
        except KeyboardInterrupt:  # Typer's own exit code would be 130
            raise typer.Exit(1) from None

    own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in own if each.name != "reading"]
    for panel, options in (("The instance", _INSTANCE), ("Reading tables", _TABLES)):
        parameters += [_parameter(name, panel, *facts) for name, facts in options.items()]
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def assignments(pairs: list[str] | None, flag: str = "--param") -> dict[str, str]:
    """The values of a repeated `NAME=VALUE` option."""
    values: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        name = name.strip().replace("-", "_")
        if not equals or not name:
            raise typer.BadParameter(f"expected NAME=VALUE, not {pair!r}", param_hint=flag)
        if name in values:
            raise typer.BadParameter(f"{name} is given twice", param_hint=flag)
        values[name] = value.strip()
    return values


def _parameter(name: str, panel: str, kind: Any, metavar: str | None, text: str) -> inspect.Parameter:
    option = typer.Option(
        flag_of(name), metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )
    annotation: Any = Annotated[kind if kind is bool else kind | None, option]
    default = False if kind is bool else None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
