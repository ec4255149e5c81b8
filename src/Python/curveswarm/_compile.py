"""Scores whole populations with a user's function."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import warn
from ._function import Function, check_points
from ._machine import Backend, Precision
from ._tracing import Surroundings, allow_black_box
from ._wire import Floats, floats


class Compiled:
    """What `compile` returns. Call it to score the rows of an array. As in a search, a value that is not finite is +inf."""

    def __init__(self, fun: Callable[..., Any], variables: int, args: tuple[Any, ...], trace: bool | None, **place: Any) -> None:
        self._fun, self._variables, self._args = fun, operator.index(variables), args
        if self.variables < 1:
            raise ValueError(f"variables must be 1 or more, not {variables}.")
        self._trace, self._place = trace, place
        self._function = Function(lambda x: fun(x, *args), "fun")

        # Many functions are defined only for positive numbers.
        ones = np.ones(self.variables)
        self._function.prepare(check_points(ones, -2 * ones, 2 * ones, []), Surroundings(fun, args), trace)
        if self.why_not_traced is None:
            self._function.score(np.empty((0, self.variables)), **place)
        else:
            allow_black_box(self.why_not_traced, trace, place)

    @property
    def variables(self) -> int:
        return self._variables

    @property
    def traced(self) -> bool:
        """Whether it runs as a kernel. If not, the function is called for each row."""
        return self.why_not_traced is None

    @property
    def why_not_traced(self) -> str | None:
        return self._function.why_not_traced

    def __call__(self, rows: ArrayLike) -> Floats:
        """A value for each row, or one value for a vector."""
        array = self._rows(rows)
        flat = array.reshape(-1, self.variables)
        if self.traced:
            values = self._function.score(flat, **self._place)
        else:
            values = np.nan_to_num(self._function.values(flat), nan=np.inf, posinf=np.inf, neginf=np.inf)
        return values.reshape(array.shape[:-1])[()]

    def gradient(self, rows: ArrayLike) -> Floats:
        """The exact derivative in each variable, in the shape of the rows. A black box gives differences, with a warning."""
        array = self._rows(rows)
        gradients = np.empty(array.shape)
        if self.traced:
            self._function.score(array.reshape(-1, self.variables), gradients, **self._place)
            return gradients
        warn(f"these gradients are differences. The function was not traced, because {self.why_not_traced}.")
        for j, axis in enumerate(np.eye(self.variables)):
            step = 6e-6 * (1 + np.abs(array)) * axis
            gradients[..., j] = (self(array + step) - self(array - step)) / (2 * step[..., j])
        return gradients

    def _rows(self, rows: ArrayLike) -> Floats:
        array = floats(rows, "rows")
        if array.shape[-1:] != (self.variables,):
            raise ValueError(f"each row must have {self.variables} numbers, but the rows have the shape {array.shape}.")
        return array

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(compile, args=self._args, trace=self._trace, **self._place), (self._fun, self.variables)

    def __repr__(self) -> str:
        how = "traced" if self.traced else f"not traced, because {self.why_not_traced}"
        return f"<compiled {getattr(self._fun, '__name__', 'function')} of {self.variables} variables: {how}>"


def compile(
    fun: Callable[..., Any],
    variables: int,
    *,
    args: tuple[Any, ...] = (),
    trace: bool | None = None,
    backend: Backend = "auto",
    device: int | None = None,
    precision: Precision = "double",
    threads: int | None = None,
) -> Compiled:
    """Turns `fun(x, *args)`, a function of one vector of so many variables, into a kernel that scores many at once.

    The data that it reads are copied now. `trace=True` refuses a function that cannot be traced, and False does not try.
    """
    return Compiled(fun, variables, args, trace, backend=backend, device=device, precision=precision, threads=threads)
