"""The record of what a function does to its arguments, which Bridge/Traces/Tape.cs reads.

Each operation on arrays is a block, and the elements of all the blocks are numbered in one sequence. A source gives a number for
each element of a block: the element that is its operand, or its value. It is a start and a step: one number (0), a run of them
(1), or a place in the lists (-1).
"""

from collections.abc import Container
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

Source = tuple[float, int]

_MOST_ELEMENTS = 200_000_000
_MOST_LISTED = 50_000_000
_MOST_BLOCKS = 1_000_000


class Untraceable(TypeError):
    """Why a function is no formula, as words that follow "because"."""


class Tape:
    def __init__(self, given: Container[int]) -> None:
        """`given` holds the ids of the plain floats that are the function's data, and may differ in the next call."""
        self.refusal: str | None = None
        self._given = given
        self._operations: list[str] = []
        self._code: list[float] = []
        self._lists: list[NDArray[Any]] = []
        self._constants: dict[str, int] = {}
        self._elements = self._listed = 0

    def refuse(self, why: str) -> NoReturn:
        """It is remembered, since the function may catch the exception."""
        self.refusal = self.refusal or why
        raise Untraceable(why)

    def block(self, operation: str, count: int, arity: int, sources: list[float] | Source) -> int:
        """Returns its first element."""
        first = self._elements
        if count:
            self._elements += count
            self._operations.append(operation)
            self._code += (count, arity, len(sources), *sources)
            if self._elements > _MOST_ELEMENTS or len(self._operations) > _MOST_BLOCKS:
                self.refuse("it takes too many operations (A @ x takes far fewer than A.dot(x) or a loop)")
        return first

    def listed(self, numbers: NDArray[Any]) -> Source:
        """They are copied, since the function may change them."""
        start = self._listed
        self._listed += numbers.size
        if self._listed > _MOST_LISTED:
            self.refuse("its arrays are too large")
        self._lists.append(numbers.flatten())
        return start, -1

    def number(self, value: float, is_constant: bool = False) -> int:
        """The element for a plain number. One that was written in the function is compiled in."""
        if not is_constant and (type(value) not in (int, float, bool) or id(value) in self._given):
            return self.block("data", 1, 0, (float(value), 0))
        key = float(value).hex()
        if key not in self._constants:
            self._constants[key] = self.block("constant", 1, 0, (float(value), 0))
        return self._constants[key]

    def finish(self, count: int, results: Source) -> dict[str, object]:
        return {
            "operations": " ".join(self._operations),
            "code": np.array([*self._code, count, *results], np.float64),
            "lists": np.concatenate(self._lists, dtype=np.float64) if self._lists else np.empty(0),
        }
