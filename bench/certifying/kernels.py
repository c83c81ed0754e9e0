"""Keeps the verifier's compiled loops on disk, by a hash of its source. It knows nothing of this itself."""

import hashlib
import sys
from functools import cache
from pathlib import Path

import numba
from numba.extending import is_jitted

from ...runtime.folders import cache_folder
from ...runtime.kernel_cache import attach_cache
from ...verifier import verdict


@cache
def cache_verifiers_kernels() -> None:
    if folder := cache_folder():
        sources = [path.read_bytes() for path in sorted(Path(verdict.__file__).parent.glob("*.py"))]
        key = hashlib.sha256(repr((numba.__version__, sources)).encode()).hexdigest()[:16]
        for name, module in list(sys.modules.items()):
            if name.startswith(f"{verdict.__package__}."):
                for each in vars(module).values():
                    if is_jitted(each) and each.__module__ == name:
                        attach_cache(each, folder / "kernels" / f"{key}-{name.rpartition('.')[2]}")
