"""`verify`: one certificate, or the whole folder of a study. No solver is imported."""

from typing import Any

from ..instances import Instance
from ..verifier.verdict import Verified
from .certificate import PathLike, verify_certificate


def verify(source: Instance | PathLike, certificate: PathLike, **options: Any) -> Verified:
    """Check a certificate from `solve` against an instance, or a file with the options of `read`."""
    return verify_certificate(source, certificate, options)
