"""What the rest of the program asks of a problem. Ours and the user's are described alike."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import catalogue
from .base import Instance
from .binding import bind

if TYPE_CHECKING:
    from ..schedule import Operation
    from ..wording import Fault

Ends = dict[tuple[int, int], int]  # by job and stage


class Field(NamedTuple):
    """A key in JSON and a column of a job table.

    Attributes
    ----------
    argument
        The argument of the instance class that it fills, and the attribute that holds it.
    scale
        The attribute by which the user's numbers were multiplied.
    values
        What to write instead of the attribute. None, as a whole or for one job, is left out.
    """

    argument: str
    required: bool = False
    scale: str | None = None
    values: Callable[[Any], Any] | None = None


class Marks(NamedTuple):
    """What charts and tables of a plan show beside its bars: per job, in the instance's integers.

    Attributes
    ----------
    late_costs, early_costs
        The cost of each step of time after and before the due date.
    """

    due_dates: Sequence[int] = ()
    late_costs: Sequence[int] = ()
    early_costs: Sequence[int] = ()
    fuzzy: bool = False
    families: Sequence[str] = ()


class Algorithm(NamedTuple):
    """A method of one problem: `function(instance, search, *, parameter=default)`.

    A "search" spends a budget of evaluations. A "rule" makes one pass, and so does a "random rule".
    """

    name: str
    function: Callable[..., None]
    summary: str
    kind: Literal["exact", "search", "rule", "random rule"] = "search"


@dataclass(eq=False, repr=False)
class Problem:
    """A scheduling problem. Only the first three arguments are needed; see docs/own-problem.md.

    Parameters
    ----------
    instance
        A subclass of `Instance` that holds the data.
    objective
        `f(instance, operations)`: the number to minimise. Operations come in the order of their starts.
    rules
        Each `f(instance, operations)` yields a text for every fault, beyond those of any schedule.
    lowest, step
        No objective is below `lowest`, and each is a multiple of `step`, a number or `f(instance)`.
    scale
        `f(instance)`: the factor between what `objective` returns and the user's units.
    fields, shared_fields
        The keys of each job, and those of the whole instance, with the argument that each fills.
    machines
        The key and argument that gives the machines: "machines" or "stages".
    reader, generator
        `f(path)`, which may return a list, and `f(draws, *, factor=default)`.
    decoder, keys, quick_objective
        `f(instance, keys)` gives the schedule for `keys(instance)` random keys, by default one a job.
        `quick_objective(instance, keys)` gives its objective without building it.
    milp, cpsat
        `f(instance)` gives a Pyomo or CP-SAT model, and a function that reads the schedule from it.
    evaluations
        The default budget of a search.
    marks
        `f(instance)` gives the `Marks`.
    """

    name: str
    instance: type[Any]
    objective: Callable[[Any, list[Operation]], Any]
    _: KW_ONLY
    objective_name: str = ""
    rules: Sequence[Callable[[Any, list[Operation]], Iterable[str | Fault]]] = ()
    lowest: Any = None
    step: Any = None
    scale: Callable[[Any], int] | None = None
    fields: Mapping[str, Any] = field(default_factory=dict)
    shared_fields: Mapping[str, Any] = field(default_factory=dict)
    machines: Literal["machines", "stages"] | None = None
    reader: Callable[..., Any] | None = None
    generator: Callable[..., Instance] | None = None
    decoder: Callable[[Any, Any], Any] | None = None
    keys: Callable[[Any], int] | None = None
    quick_objective: Callable[[Any, Any], Any] | None = None
    milp: Callable[[Any], Any] | None = None
    cpsat: Callable[[Any], Any] | None = None
    evaluations: int = 10_000
    marks: Callable[[Any], Marks] | None = None
    # The rest is not public. `decoding` and `landscape` are the compiled parts of the general heuristics.
    methods: Sequence[Algorithm] = ()
    decoding: Callable[[Any], Any] | None = None
    landscape: Any = None
    formulation: Callable[[Any], Any] | None = None  # the model of `formulate`
    replay: Callable[[Any, list[Operation]], list[Ends]] | None = None
    varies: Problem | None = None
    built_in: bool = False
    stored: bool = False  # the outline that a store keeps of a user's problem
    folder: str | None = None  # of its file, for the modules that it imports only when it runs

    def __post_init__(self) -> None:
        bind(self)
        self.fields, self.shared_fields = (
            {key: Field(each, required=True) if isinstance(each, str) else each for key, each in keys.items()}
            for keys in (self.fields, self.shared_fields)
        )
        catalogue.add(self)

    @staticmethod
    def named(name: str) -> Problem:
        """One of schedgap's problems, or the one in a file, such as "job_shop.py"."""
        return catalogue.find(name, Path())

    def variant(self, name: str, objective: Callable[[Any, list[Operation]], Any], **changes: Any) -> Problem:
        """The same data, rules, files, generator and decoder with another objective.

        All that depends on the objective is dropped, unless `changes` gives it anew.
        """
        of_objective: dict[str, Any] = dict.fromkeys(
            (
                "lowest",
                "step",
                "scale",
                "quick_objective",
                "milp",
                "cpsat",
                "landscape",
                "formulation",
                "replay",
            )
        )
        fresh: dict[str, Any] = {"objective_name": "", "methods": (), "built_in": False, "varies": self}
        return replace(self, name=name, objective=objective, **of_objective | fresh | changes)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return (catalogue.find, (self.name,)) if self.built_in else super().__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return f"Problem({self.name!r})"


def marks_of(instance: Instance) -> Marks:
    """Those of the description or else, where a job is one operation, its `due_dates`."""
    problem = instance.description
    marks = problem.marks(instance) if problem.marks else Marks(getattr(instance, "due_dates", ()))
    if instance.num_stages > 1:
        return Marks(fuzzy=marks.fuzzy and problem.replay is not None)
    # The costs of a job are those of the objective that the marks were made for.
    return (
        Marks(marks.due_dates, families=marks.families)
        if problem.varies and problem.marks is problem.varies.marks
        else marks
    )
