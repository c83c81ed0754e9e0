"""Finds a job, stage or machine by its name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, unknown


class Names:
    """Finds a name as it was written, or else as a spreadsheet or a typist may have changed it."""

    def __init__(self, names: Sequence[str], kind: str, also: Sequence[str] = ()) -> None:
        self.names, self.kind = names, kind
        self.places = {name: place for group in (names, also) for place, name in enumerate(group)}
        self.loose: dict[str, int] | None = None

    def find(self, given: Any) -> int:
        if given is None:
            if len(self.names) > 1:
                raise InputError(f"the {self.kind} is missing")
            return 0
        if (place := self.places.get(str(given))) is not None:
            return place
        if self.loose is None:
            keys = [(_loosely(name), place) for name, place in self.places.items()]
            uses = Counter(key for key, _ in set(keys))
            self.loose = {key: place for key, place in keys if uses[key] == 1}
        if (place := self.loose.get(_loosely(str(given)))) is None:
            raise unknown(self.kind, str(given)[:80], self.names[:2000])
        return place


def _loosely(name: str) -> str:
    name = " ".join(re.sub(r"[\x00-\x1f]", " ", unicodedata.normalize("NFKC", name)).casefold().split())
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", name)
