"""Which Windows code page a text is in. Where the evidence is too close, the user is asked."""

import re
from contextlib import suppress
from typing import NamedTuple

from ..errors import InputError
from .tables.roles.vocabulary import JOBS


class Script(NamedTuple):
    """A language with two bytes a character. `everyday` matches the bytes of its common characters."""

    language: str
    everyday: bytes


_DOUBLE_BYTE = {
    "gbk": Script("simplified Chinese", rb"[\xb0-\xd7\xa1\xa3][\xa1-\xfe]"),
    "cp949": Script("Korean", rb"[\xb0-\xc8\xa1\xa3][\xa1-\xfe]"),
    "cp950": Script("traditional Chinese", rb"[\xa4-\xc6\xa1]."),
    "cp932": Script("Japanese", rb"[\x81-\x83\x88-\x98]."),
}
_SINGLE_BYTE = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)]
_SAMPLE_BYTES = 20_000
_EVERYDAY_SHARE = 0.9  # lower lets rare names through, and takes more foreign text for this language
# Korean uses about half of the codes of everyday Chinese. By chance, a Chinese text of this many
# distinct characters stays within them less than once in a thousand.
_ENOUGH_CHARACTERS = 12


def code_page(content: bytes) -> str:
    """The likeliest one. A few names are little evidence, so cp1252 gets the doubt."""
    lines = content[: 50 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    if len(sample) > _SAMPLE_BYTES:
        sample = sample[:_SAMPLE_BYTES].rpartition(b"\n")[0] or sample
    texts = _readings(sample, [*_DOUBLE_BYTE, "cp1251"])
    headers = [header for header in JOBS.roles if len(header.encode()) > 2 * len(header) - 1 > 1]
    if (
        len(known := [page for page, text in texts.items() if any(map(text.lower().__contains__, headers))])
        == 1
    ):
        return known[0]
    texts.pop("cp1251", None)
    likely = [page for page, text in texts.items() if _is_everyday(text, page)]
    if likely and len(set(_foreign(texts[likely[0]]))) >= _ENOUGH_CHARACTERS:
        if sorted(likely) in (["cp949", "gbk"], ["cp949", "cp950", "gbk"]):
            return "cp949"
        if len(likely) == 1:
            return likely[0]
    if likely and re.fullmatch(rb"[\0-\x7f\xc0-\xdf]*", sample):
        raise _close_call(sample, [*likely, "cp1251"])  # these are Cyrillic capitals too
    if _reads_as_western(sample):
        if likely:
            raise _close_call(sample, [*likely, "cp1252"])
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_SINGLE_BYTE, *texts], preemptive_behaviour=False).best()
    guess = "cp1252" if best is None else best.encoding
    if guess in texts:  # it tells scripts from alphabets well, but not from each other
        candidates = likely or list(texts)
    else:
        candidates = [*likely, *([] if best is None and likely else [guess])]
    if len(candidates) > 1:
        raise _close_call(sample, candidates)
    return candidates[0]


def _readings(sample: bytes, pages: list[str]) -> dict[str, str]:
    texts = {}
    for page in pages:
        with suppress(UnicodeDecodeError):
            texts[page] = sample.decode(page)
    return texts


def _foreign(text: str) -> list[str]:
    return [letter for letter in text if not letter.isascii()]


def _is_everyday(text: str, page: str) -> bool:
    """An accented letter and its neighbour may pass for one character, but then it stands inside a word."""
    letters = _foreign(text)
    common = sum(
        bool(re.fullmatch(_DOUBLE_BYTE[page].everyday, each.encode(page, "replace"))) for each in letters
    )
    inside_words = sum(
        bool(
            before.islower()
            or after.islower()
            or (before and after)
            or letter.encode(page, "replace")[-1] < 128
        )
        for before, letter, after in re.findall(r"([A-Za-z]?)([^\0-\x7f])(?=([A-Za-z]?))", text)
        if before or after
    )
    return common >= _EVERYDAY_SHARE * len(letters) and 2 * inside_words <= len(letters)


def _reads_as_western(sample: bytes) -> bool:
    """Western text has its accents and signs singly or in pairs; other code pages give runs or rare signs."""
    text = sample.decode("cp1252", errors="replace")
    unusual = [not letter.isascii() for letter in text]
    return not any(map(all, zip(unusual, unusual[1:], unusual[2:], strict=False))) and not any(
        sign in text for sign in "\ufffd£¥¹³¼¾ƒˆ‰‹›†‡¦¨¬¯¶¸"
    )


def _close_call(sample: bytes, pages: list[str]) -> InputError:
    choices = []
    for page in pages:
        word = re.search(r"[^\0-\x7f]{1,12}", sample.decode(page, errors="replace"))
        language = f" ({_DOUBLE_BYTE[page].language})" if page in _DOUBLE_BYTE else ""
        choices.append(f"--encoding {page}{language} reads {word[0] if word else ''!r}")
    return InputError(f"the text is not UTF-8, and fits several encodings: {', '.join(choices)}. Give one")
