"""Packs a model for the worker process. A large one takes seconds, which count toward the time limit."""

import io
import time
from typing import Any

import cloudpickle


class _Parcel(io.BytesIO):
    def __init__(self, deadline: float) -> None:
        super().__init__()
        self._deadline = deadline

    def write(self, data: Any) -> int:
        if time.perf_counter() > self._deadline:
            raise TimeoutError
        return super().write(data)


def packed(content: Any, seconds: float) -> bytes:
    """Raises `TimeoutError` after `seconds`."""
    cloudpickle.dump(content, parcel := _Parcel(time.perf_counter() + seconds))
    return parcel.getvalue()
