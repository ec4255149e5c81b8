"""Traces a user's function, and says when the trace must not stand in for it."""

import gc
import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from . import _rules  # noqa: F401 (It gives stand-ins their arithmetic.)
from ._errors import warn
from ._tape import Tape, Untraceable
from ._tracer import Shape, Tracer, lift
from ._wire import Floats

IS_RANDOM = "it gives different values for the same arguments"
DISAGREES = "its trace does not give the values that it does"
_KEEPS = "it keeps the values that it sees"
_INERT = {ModuleType, FunctionType, np.ufunc}


class Surroundings:
    """What a function can see at first hand: its arguments, its closure, the globals that it names, and its object's fields."""

    def __init__(self, function: Any, arguments: Sequence[object] = ()) -> None:
        if isinstance(function, partial):
            function, arguments = function.func, [*function.args, *function.keywords.values(), *arguments]
        self._function, self._arguments = function, arguments
        self._seen = self._look()
        self.floats = {id(each) for each in self._seen if type(each) is float}

    @property
    def may_keep(self) -> bool:
        """Most models see only modules and functions, and need no call to show that they keep nothing."""
        return not _INERT.issuperset(map(type, self._seen))

    def check_nothing_kept(self) -> None:
        """After a plain call. A function that logs or caches its values must get all its calls, and no stand-in to keep."""
        known = set(map(id, self._seen))
        if any(_holds_floats(each) for each in self._look() if id(each) not in known):
            raise Untraceable(_KEEPS)

    def _look(self) -> list[object]:
        function: Any = self._function
        seen: list[Any] = [*self._arguments, *getattr(getattr(function, "__self__", function), "__dict__", {}).values()]
        if hasattr(function, "__globals__"):
            names = function.__globals__
            seen += [names[name] for name in function.__code__.co_names if name in names]
            seen += function.__defaults__ or ()
            seen += gc.get_referents(*function.__closure__ or ())

        # The newest entries of each log or cache.
        seen += [value for each in seen if type(each) is dict for value in islice(reversed(each.values()), 16)]
        return seen + [each[-1] for each in seen if type(each) is list and each]


def _holds_floats(value: object) -> bool:
    if isinstance(value, (tuple, list, dict)):
        return any(map(_holds_floats, value.values() if isinstance(value, dict) else value))
    return isinstance(value, (float, np.ndarray))


def trace(run: Callable[[Tracer], Any], variables: int, shape: Shape, surroundings: Surroundings) -> dict[str, object]:
    """The tape of a function of one vector, whose result is broadcast to a shape, or is as many numbers. Raises Untraceable."""
    tape = Tape(surroundings.floats)
    holders = sys.getrefcount(tape)
    try:
        result = lift(tape, run(Tracer(tape, (variables,), tape.block("variable", variables, 0, (0, 1)))))
        count = math.prod(shape)
        recorded = tape.finish(count, result.source(result.shape if result.size == count else shape))
    except Exception as error:
        # If the fault is the function's own, a plain call will raise it.
        raise Untraceable(tape.refusal or f"on stand-ins for arrays it raised {type(error).__name__}: {error}") from None
    del result
    if tape.refusal:
        raise Untraceable(tape.refusal)

    # Each stand-in that is still alive holds the tape.
    if sys.getrefcount(tape) > holders:
        gc.collect()
        if sys.getrefcount(tape) > holders:
            raise Untraceable(_KEEPS)
    return recorded


def agree(traced: Floats, plain: Floats, scale: Any) -> bool:
    """Whether they differ by no more than rounding, in a calculation with numbers of some size. The engine has one non-number."""
    with np.errstate(invalid="ignore"):
        is_close = np.isfinite(plain) & (np.abs(traced - plain) <= 1e-7 * np.abs(plain) + 1e-10 * scale)
    return bool(is_close.all() or np.all(np.where(np.isfinite(plain), is_close, ~np.isfinite(traced))))


def allow_black_box(why: str, trace: bool | None, place: dict[str, Any]) -> None:
    """Refuses options that only a formula can honour."""
    if trace:
        raise ValueError(f"The function cannot be traced, because {why}.")
    if place["backend"] not in ("auto", "simd") or place["precision"] != "double" or place["device"] is not None:
        raise ValueError(f"Only a traced function has a choice of back end, device and precision. This is not, because {why}.")


class Guard:
    """A search goes further afield than SciPy's descents, to where `math` and `linalg` raise errors in place of a NaN."""

    def __init__(self) -> None:
        self._first: Exception | None = None

    def forgive(self, error: Exception) -> None:
        """Raises any other error again."""
        is_domain = isinstance(error, ValueError) and str(error).startswith(("math domain error", "expected a "))
        is_range = isinstance(error, OverflowError) and "range" in str(error)
        if not (is_domain or is_range or isinstance(error, np.linalg.LinAlgError)):
            raise error
        self._first = self._first or error

    def report(self) -> None:
        if self._first is not None:
            warn(f"the function raised {self._first!r} at some points, which counted as NaN. Bounds would avoid them.")
