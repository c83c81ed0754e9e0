"""The methods of a problem: its own, and the general ones that its description opens to it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...instances.errors import InputError, unknown
from ...instances.problems import catalogue
from ...instances.problems.description import Algorithm, Problem
from ...loading.deferred import defer_imports
from ...loading.value_digest import Description
from .method import Method

if TYPE_CHECKING:
    from ...heuristics.em_plus.search import em_kicks, em_plus, ils
    from ...heuristics.random_key.em import em
    from ...heuristics.random_key.ga import ga
    from ...heuristics.random_key.modified_em import hybrid_em, mem
    from ...heuristics.random_key.own_decoder import own_decoding
    from ...heuristics.random_key.pso import pso
    from ...heuristics.random_key.sampling import random
    from ...models.own.cpsat import cpsat
    from ...models.own.milp import milp
    from ..portfolios.own import exact

defer_imports(globals())

EXACT_SECONDS = 60.0
LOCAL_SEARCH_SECONDS = 2.0

_LOCAL_SEARCHES = (
    Algorithm("em-plus", em_plus, "our EM: discrete attraction and repulsion over local search"),
    Algorithm("em-kicks", em_kicks, "a control: em-plus with blind kicks in place of its forces"),
    Algorithm("ils", ils, "a control: the local search of em-plus, on one solution"),
)
_RANDOM_KEY = (
    Algorithm("em", em, "Birbil and Fang's EM, on random keys"),
    Algorithm("mem", mem, "the modified EM of Chang et al., on random keys"),
    Algorithm("hybrid-em", hybrid_em, "the EM and GA hybrid of Chang et al., on random keys"),
    Algorithm("ga", ga, "a genetic algorithm, on random keys"),
    Algorithm("pso", pso, "particle swarm optimisation, on random keys"),
    Algorithm("random", random, "independent samples, on random keys"),
)
# What a user's problem gets, and the pieces of its description of which each method needs one.
_OWN = {
    each.name: (each, pieces.split())
    for each, pieces in (
        (Algorithm("exact", exact, "a short search, then your models", "exact"), "cpsat milp"),
        (Algorithm("milp", milp, "your Pyomo model, solved by HiGHS or a solver you name", "exact"), "milp"),
        (Algorithm("cpsat", cpsat, "your CP-SAT model", "exact"), "cpsat"),
        *((each, "decoder decoding") for each in _RANDOM_KEY),
    )
}


def methods_of(problem: Problem) -> dict[str, Method]:
    """By name. Nothing is imported until a method runs."""
    if not problem.built_in:
        return {name: _own_method(name, problem) for name in _OWN if _pieces(name, problem)}
    methods = [_method(each, problem) for each in problem.methods]
    if problem.landscape:
        timed: dict[str, Any] = {"evaluations": None, "time_limit": LOCAL_SEARCH_SECONDS}
        methods += [
            replace(_method(each, problem), adapter=problem.landscape, **timed) for each in _LOCAL_SEARCHES
        ]
    if problem.decoding:
        methods += [replace(_method(each, problem), adapter=problem.decoding) for each in _RANDOM_KEY]
    return {method.name: method for method in methods}


def find_method(name: str, problem: Problem | str) -> Method:
    """The method called `name` for `problem`, or an error that lists the valid names."""
    problem = catalogue.find(problem)
    if name in _OWN and not problem.built_in:
        if _pieces(name, problem):
            return _own_method(name, problem)
        needed = " or ".join(f"`{piece}`" for piece in _OWN[name][1] if piece != "decoding")
        usable = "".join(f"{other}, " for other in _OWN if _pieces(other, problem))
        raise InputError(
            f"the method {name!r} needs {needed} in the description of {problem.name}. "
            f"Until then, choose from: {usable}a function of your own."
        )
    methods = methods_of(problem)
    if name in methods:
        return methods[name]
    ours = (each for each in catalogue.problems().values() if each.built_in)
    if others := [other.name for other in ours if name in methods_of(other)]:
        raise InputError(
            f"the method {name!r} solves {' and '.join(others)}, not {problem.name}. "
            f"Choose from: {', '.join(methods)}."
        )
    raise unknown("method", name, methods, f"for {problem.name}")


def _pieces(name: str, problem: Problem) -> list[Any]:
    return [given for piece in _OWN[name][1] if (given := getattr(problem, piece))]


def _own_method(name: str, problem: Problem) -> Method:
    """Its digest follows the user's pieces. Their rules and objective are part of each fingerprint."""
    algorithm, pieces = _OWN[name][0], _pieces(name, problem)
    if searches := algorithm.kind == "search":
        pieces += [problem.keys, problem.quick_objective]
    digest = Description(pieces).digest
    return replace(_method(algorithm, problem), adapter=own_decoding if searches else None, digest=digest)


def _method(algorithm: Algorithm, problem: Problem) -> Method:
    name, function, summary, kind = algorithm
    if kind == "exact":
        return Method(name, "exact", summary, function, time_limit=EXACT_SECONDS, random=False)
    evaluations = problem.evaluations if kind == "search" else None
    return Method(name, "heuristic", summary, function, evaluations=evaluations, random=kind != "rule")
