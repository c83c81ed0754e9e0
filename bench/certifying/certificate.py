"""Packs what a run found into a certificate, and has the verifier replay it."""

from collections.abc import Iterator
from typing import Any

from ...instances import Instance, Schedule
from ...runtime.proofs import Certificate, Proved
from ...runtime.search import Findings
from ...verifier.file import pack
from ...verifier.untrusted import PastLimit, Refused
from ...verifier.verdict import confirm
from .instant import instant_proof
from .kernels import cache_verifiers_kernels

_NO_PROOF = Proved(0, "no objective is negative", {})


def certified(
    instance: Instance, findings: Findings, *, own_bound: bool, note: str, replay: bool
) -> dict[str, Any]:
    """The change to `findings` that adds the certificate of the best bound that has a proof.

    If the verifier finds a proof false, the run's bound is withdrawn: all that came after may rest on it.

    Parameters
    ----------
    own_bound
        Whether the bound in `findings` counts. A heuristic's does not.
    replay
        Without it the certificate is only packed, and counts for nothing yet.
    """
    if findings.operations is None:
        return {}
    schedule, bound = Schedule(instance, findings.operations), max(0, findings.bound) * own_bound
    details: dict[str, str] = {}
    withdrawn = False
    for claim, source, proof in _proofs(instance, findings):
        unconfirmed = int(bound) if bound > claim and not withdrawn else None
        packed = pack(schedule, claim, proof or None, unconfirmed, note)
        if not replay:
            details["no_certified_bound"] = "the run was stopped first; `schedgap verify` checks the file"
            return {"certificate": Certificate(packed, None), "details": details}
        cache_verifiers_kernels()
        try:
            confirm(instance, packed)
        except PastLimit as limit:
            details["proof_left_out"] = f"that of {instance.user_cost(claim)} by {source}: {limit}"
        except Refused as refusal:
            details["proof_refused"] = f"that of {instance.user_cost(claim)} by {source}: {refusal}"
            withdrawn = True
        else:
            if unconfirmed is not None:
                details["certified_from"] = source
            elif claim != bound:
                details["bound_from"] = source
            change = {"bound": claim if unconfirmed is None else bound, "details": details}
            return change | {"certificate": Certificate(packed, claim), "proved": None}
    return {"details": details}


def _proofs(instance: Instance, findings: Findings) -> Iterator[Proved]:
    """The strongest first. Every built-in exact method starts with the instant one."""
    if findings.proved:
        yield findings.proved
    if (instant := instant_proof(instance)) and instant != findings.proved:
        yield instant
    yield _NO_PROOF
