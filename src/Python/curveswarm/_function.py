"""A user's function of a vector, made ready for the engine: as a formula if it can be traced, or else as a black box."""

import contextlib
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from ._bridge import call
from ._tape import Untraceable
from ._tracing import DISAGREES, IS_RANDOM, Guard, Surroundings, agree, trace
from ._wire import Floats, floats


class Function:
    def __init__(self, run: Callable[[Any], Any], name: str, vectorized: bool = False, outputs: int | None = 1) -> None:
        """If it is vectorized, it takes a column for each candidate. Outputs that are None are counted at the first call."""
        self._run, self._name, self._vectorized = run, name, vectorized
        self.outputs = outputs
        self.guard = Guard()
        self.calls = 0
        self.formula: int | None = None
        self.why_not_traced: str | None = None
        self._scale: Any = 0.0

    def prepare(self, points: Floats, surroundings: Surroundings, traces: bool | None) -> None:
        """Traces it, and checks the trace at some points."""
        if traces is False:
            self.why_not_traced = "trace is False"
            if self.outputs is None:
                self.values(points[:1])
            return
        first = self.values(points[:1])
        try:
            surroundings.check_nothing_kept()
            run = (lambda x: self._run(x[:, None])) if self._vectorized else self._run
            self.calls += 1
            with np.errstate(all="ignore"):
                tape = trace(run, points.shape[1], (first.size,), surroundings)
            plain = np.concatenate([self.values(point[None]) for point in points])
            if not np.array_equal(plain[:1], first, equal_nan=True):
                raise Untraceable(IS_RANDOM)
            self._compile(tape)
            self._scale = np.median(np.where(np.isfinite(plain), np.abs(plain), 0), axis=0)
            if not agree(self.score(points).T, plain, self._scale):
                raise Untraceable(DISAGREES)
        except Untraceable as why:
            self.formula, self.why_not_traced = None, str(why)

    def _compile(self, tape: dict[str, object]) -> None:
        try:
            self.formula = call("Formulas.Compile", **tape)
        except ValueError as error:
            raise Untraceable(str(error).rstrip(".")) from None
        weakref.finalize(self, _release, self.formula)

    def agrees_at(self, point: Floats) -> bool:
        return agree(self.score(point[None]).T, self.values(point[None]), self._scale)

    def score(self, rows: Floats, gradients: Floats | None = None, **place: object) -> Floats:
        """By its formula: a row of values for each output."""
        values = np.empty((self.outputs or 0, len(rows)))
        call("Formulas.Score", formula=self.formula, rows=rows, values=values, gradients=gradients, **place)
        return values

    def values(self, rows: Floats) -> Floats:
        """By calling it, on copies that it may keep or change: a row of outputs for each candidate."""
        with np.errstate(all="ignore"):
            if self._vectorized:
                self.calls += len(rows)
                return self._numbers(self._run(rows.T.copy()), len(rows)).reshape(-1, len(rows)).T
            values = []
            for row in rows.copy():
                self.calls += 1
                try:
                    value = self._run(row)
                except (ValueError, OverflowError) as error:
                    if self.outputs is None:
                        raise
                    self.guard.forgive(error)
                    value = np.full(self.outputs, np.nan)
                is_plain = isinstance(value, float) and self.outputs == 1
                values.append((value,) if is_plain else self._numbers(value, 1).flatten())
            return np.array(values)

    def _numbers(self, returned: Any, candidates: int) -> Floats:
        if returned is None or isinstance(returned, str):
            raise TypeError(f"{self._name} must return numbers, not {returned!r}.")
        numbers = floats(returned, f"what {self._name} returns")
        self.outputs = numbers.size // candidates if self.outputs is None else self.outputs
        if numbers.size != self.outputs * candidates:
            wanted = "a scalar value" if self.outputs == 1 else f"{self.outputs} values"
            each = f" for each of its {candidates} columns" if self._vectorized else ""
            raise ValueError(f"{self._name} must return {wanted}{each}, not an array of shape {numbers.shape}.")
        return numbers

    def for_engine(self) -> dict[str, object]:
        return {"formula": self.formula, "call": self.values, "outputs": self.outputs}


def check_points(start: Floats | None, lower: Floats, upper: Floats, integers: list[int]) -> Floats:
    """The start, two points near it, and two that are anywhere in the box. They are the same in every call."""
    shares = np.arange(1, 5 * len(lower) + 1).reshape(5, -1) ** 2 * 0.6180339887498949 % 1
    centre = np.clip(0.0, lower, upper) if start is None else start
    reach = 1 + np.abs(centre)
    low, high = np.where(np.isfinite(lower), lower, centre - reach), np.where(np.isfinite(upper), upper, centre + reach)
    points: Floats = low * (1 - shares) + high * shares
    if start is not None:
        points[0], points[1:3] = start, 0.9 * start + 0.1 * points[1:3]
    points[:, integers] = np.clip(np.round(points[:, integers]), np.ceil(lower[integers]), np.floor(upper[integers]))
    return points


def _release(formula: int | None) -> None:
    # A forked child has nothing to release.
    with contextlib.suppress(RuntimeError):
        call("Formulas.Release", True, formula=formula)
