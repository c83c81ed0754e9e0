"""What a report must say about its references."""

from collections.abc import Iterator

from .references import BY_MODEL, Reference
from .roster import Roster
from .store import Store


def reference_notes(store: Store, roster: Roster, references: dict[str, Reference]) -> list[str]:
    return [*_failed_solves(references), *_lost_proofs(store, references), *_own_problems(roster, references)]


def _failed_solves(references: dict[str, Reference]) -> list[str]:
    return [
        f"The exact solve of {name} failed: {known.solve.error}"
        for name, known in references.items()
        if known.solve and known.solve.error
    ]


def _lost_proofs(store: Store, references: dict[str, Reference]) -> Iterator[str]:
    for name, known in references.items():
        if known.solve and known.solve.certified not in (None, known.solve.cost):
            details = store.details(known.solve)
            if reason := details.get("proof_refused"):
                yield f"A bound of {name} is withdrawn, since the verifier refuses a proof: {reason}."
            if reason := details.get("proof_left_out"):
                yield f"A proof for {name} is too large for a certificate: {reason}."


def _own_problems(roster: Roster, references: dict[str, Reference]) -> list[str]:
    """What the references of each problem of the user's rest on."""
    modelled: dict[str, bool] = {}
    for name, instance in roster.instances.items():
        if not instance.description.built_in:
            by_model = references[name].bound.source.endswith(BY_MODEL)
            modelled[instance.problem] = modelled.get(instance.problem, False) or by_model
    return [
        f"The bounds and optima of {problem} rest on the user's model, which schedgap cannot verify."
        if by_model
        else f"No model gave a bound for {problem}: a reference is published, or the best that a run found."
        for problem, by_model in modelled.items()
    ]
