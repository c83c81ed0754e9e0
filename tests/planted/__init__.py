"""Small faults that would each give a false bound, to show that the tests can see one.

    python tests/planted [--certificates] [NAME...]

Each table of `faults/*.toml` is a fault: in `file`, `old` becomes `new`, and one of `tests` must fail.
With `--certificates`, the verifier must refuse each false bound that the fault causes in those tests.
"""

import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Fault(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    tests: list[str]

    def planted_in(self, source: str) -> str:
        if (count := source.count(self.old)) != 1:
            raise LookupError(f"{self.name}: {self.file} has {self.old!r} {count} times, and not once")
        return source.replace(self.old, self.new)


def faults() -> list[Fault]:
    """Each is named after its file and its table, as in `shops/mirror-image`."""
    return [
        Fault(f"{path.stem}/{name}", **fields)
        for path in sorted(Path(__file__).with_name("faults").glob("*.toml"))
        for name, fields in tomllib.loads(path.read_text(encoding="utf-8")).items()
    ]
