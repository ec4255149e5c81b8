"""Calls the engine."""

import builtins
import ctypes
import itertools
from typing import Any

from . import _errors
from ._runtime import runtime
from ._wire import decode, encode, floats

_MEMORY: Any = ctypes.c_char * 2**48
_numbers = itertools.count()

# The arrays and functions of each job, which stay here for good if a second Ctrl+C leaves it running.
_held: dict[int, list[Any]] = {}


def call(name: str, is_brief: bool = False, /, **arguments: object) -> Any:
    """Runs a static method of Bridge/Calls, such as "Machine.ListDevices", and issues its warnings."""
    result, warnings = call_quietly(name, arguments, is_brief)
    for warning in warnings:
        _errors.warn(warning)
    return result


def call_quietly(name: str, arguments: dict[str, Any], is_brief: bool = False) -> tuple[Any, list[str]]:
    """Returns the warnings with the result.

    A function among the arguments runs on this thread, and returns numbers or None. A brief call has none, and ignores Ctrl+C.
    """
    engine, job, address = runtime(), next(_numbers), ctypes.c_void_p()
    held = _held[job] = []
    try:
        request = encode(name, held) + encode(arguments, held)
        if not engine.start(job, request, len(request), is_brief):
            raise MemoryError("There is not enough memory to start the job.")
        answer = None
        while True:
            length = engine.poll(job, answer, -1 if answer is None else len(answer) // 8, address)
            answer = None
            if length == 0:
                continue
            (kind, first, second), _ = decode(_MEMORY.from_address(address.value or 0)[:length], 3)
            if kind == "result":
                return first, second
            if kind == "error":
                raise (getattr(_errors, first, None) or getattr(builtins, first))(second)
            numbers = held[first](*second)
            answer = b"" if numbers is None else floats(numbers).tobytes()
    finally:
        while not engine.stop(job):
            pass
        del _held[job]
