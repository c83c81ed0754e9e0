"""A certificate's bytes: one JSON object, packed by gzip."""

import gzip
import json
import os
import zlib
from typing import Any

from ..instances import Schedule
from .untrusted import PastLimit, Refused, integer, require, within

FORMAT, VERSION = "schedgap certificate", 1
KEYS = ("format", "version", "problem", "fingerprint", "schedule", "claim", "proof", "unconfirmed", "note")
MAX_BYTES, MAX_UNPACKED_BYTES, MAX_BRACKETS = 64 * 2**20, 128 * 2**20, 2_000_000


def pack(
    schedule: Schedule, claim: int | None, proof: Any, unconfirmed: int | None = None, note: str = ""
) -> bytes:
    """The same arguments give the same bytes. `unconfirmed` is a higher bound that has no proof.

    The `note` is for people, and decides nothing: it has the options that the instance was read with.
    """
    instance, rows = schedule.instance, sorted([*map(int, each)] for each in schedule.operations)
    values = FORMAT, VERSION, instance.problem, instance.fingerprint, rows, claim, proof, unconfirmed, note
    text = json.dumps(dict(zip(KEYS, values, strict=True)), separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def read(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Refused(f"the file cannot be read: {error.strerror}") from None


def unpack(packed: bytes) -> dict[str, Any]:
    within(len(packed), MAX_BYTES, "bytes")
    stream = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)  # gzip, with its checksum
    try:
        text = stream.decompress(packed, MAX_UNPACKED_BYTES + 1)
    except zlib.error as error:
        raise Refused(f"the file is damaged, or no certificate: {error}") from None
    within(len(text), MAX_UNPACKED_BYTES, "bytes, unpacked")
    require(stream.eof and not stream.unused_data, "the file is damaged: it is cut short, or runs on")
    within(text.count(b"[") + text.count(b"{"), MAX_BRACKETS, "lists")
    try:
        data = json.loads(text)
    except RecursionError:
        raise PastLimit("its lists are nested past the limit of depth") from None
    except ValueError as error:
        raise Refused(f"the file is damaged, or no certificate: {error}") from None
    require(type(data) is dict and data.get("format") == FORMAT, "the file is no certificate")
    version = integer(data.get("version"), "the version")
    require(version == VERSION, f"it has version {version}, and this release reads version {VERSION}")
    require(data.keys() == set(KEYS), f"the file is damaged: its keys must be {', '.join(KEYS)}")
    return data
