"""What `curve_fit` and `fit_many` share: reading SciPy's arguments, and fitting one data set by a trace or as a black box."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np

from ._bridge import call_quietly
from ._errors import warn_unused
from ._tape import Untraceable
from ._tracer import Shape, Tracer
from ._tracing import DISAGREES, IS_RANDOM, Guard, Surroundings, agree, allow_black_box, trace
from ._wire import Floats, floats


class Unfittable(ValueError):
    """The engine's reason not to fit a data set, which no user's function raises."""


@dataclass(slots=True)
class Fitted:
    """One data set's fit. The engine's reply has the fields up to the residuals, in this order."""

    parameters: Floats
    covariance: Floats
    converged: bool
    sum_of_squares: float
    residuals: Floats
    warnings: list[str]
    why_not_traced: str | None = None


class Model:
    """A user's `f(xdata, *parameters)`, with the options of its fits."""

    def __init__(
        self, f: Callable[..., Any], count: int | None, bounds: Any, traces: bool | None, options: dict[str, Any]
    ) -> None:
        self.f, self.traces, self.calls = f, traces, 0
        self.guard = Guard()
        names = _parameter_names(f)
        if count is None and not names:
            raise ValueError("Unable to determine number of fit parameters. Give p0.")
        self.count = len(names) if count is None else count
        if self.count == 0:
            raise ValueError("p0 is empty, so there is nothing to fit.")
        if len(names) != self.count:
            names = names[: self.count] + [f"p[{j}]" for j in range(len(names), self.count)]
        self._box = _read_bounds(bounds, self.count)
        self.options = {"names": " ".join(names), **self._box, **options}

    def usual_start(self) -> Floats:
        """SciPy's: 1, or 1 inside a lone bound, or midway between two."""
        if not self._box:
            return np.ones(self.count)
        has_lower, has_upper = np.isfinite(self._box["lower"]), np.isfinite(self._box["upper"])
        lower, upper = np.where(has_lower, self._box["lower"], 0), np.where(has_upper, self._box["upper"], 0)
        return np.where(has_lower & has_upper, (lower + upper) / 2, np.where(has_upper, upper - 1, lower + 1))

    def predict(self, xdata: Any, parameters: Floats, shape: Shape) -> Floats:
        self.calls += 1
        returned = self.f(xdata, *parameters)
        if returned is None:
            raise TypeError("f must return numbers, not None.")
        values = floats(returned, "what f returns")
        try:
            return values if values.shape == shape else np.broadcast_to(values, shape)
        except ValueError:
            raise ValueError(f"f returns an array of shape {values.shape}, but the readings have the shape {shape}.") from None

    def tape(self, xdata: Any, start: Floats, shape: Shape, has_own_inputs: bool = False) -> dict[str, object]:
        """Raises Untraceable. If each fit has its own inputs, they too are traced, and xdata is those of any fit."""
        if self.traces is False:
            raise Untraceable("trace is False")
        surroundings = Surroundings(self.f)
        if surroundings.may_keep:
            self.predict(xdata, start, shape)
            surroundings.check_nothing_kept()

        def run(b: Tracer) -> Any:
            return self.f(Tracer(b.tape, shape, b.tape.block("input", shape[0], 0, (0, 1))) if has_own_inputs else xdata, *b)

        self.calls += 1
        return trace(run, self.count, shape, surroundings)

    def check(self, xdata: Any, ydata: Floats, parameters: Floats, residuals: Floats) -> None:
        """Compares the trace with the function at the answer, where it matters. Raises Untraceable."""
        readings, plain = ydata.ravel(), self.predict(xdata, parameters, ydata.shape).flatten()
        gaps = readings - plain - residuals
        if gaps.dot(gaps) <= 1e-20 * readings.dot(readings) < np.inf:
            return
        if not np.array_equal(plain, self.predict(xdata, parameters, ydata.shape).ravel(), equal_nan=True):
            raise Untraceable(IS_RANDOM)
        if not agree(residuals, readings - plain, 100 * np.fmax.reduce(np.abs(readings))):
            raise Untraceable(DISAGREES)

    def fit(self, xdata: Any, ydata: Floats, start: Floats, noise: dict[str, Any]) -> Fitted:
        with np.errstate(all="ignore"):
            try:
                tape = self.tape(xdata, start, ydata.shape)
                request = {**tape, "ydata": ydata, "p0": start, **noise, **self.options}
                reply, warnings = call_quietly("Fits.Fit", request, self._is_brief(tape, ydata))
                if isinstance(reply, str):
                    raise Untraceable(reply.rstrip("."))
                fit = Fitted(*reply + [warnings])
                self.check(xdata, ydata, fit.parameters, fit.residuals)
                return fit
            except Untraceable as error:
                why = str(error)
            return self.fit_black_box(xdata, ydata, start, noise, why)

    def _is_brief(self, tape: dict[str, Any], ydata: Floats) -> bool:
        """Whether even a search would end within a second or so."""
        return len(tape["code"]) * ydata.size * self.count**2 < 2_000_000 and self.options["backend"] in ("auto", "simd")

    def fit_black_box(
        self, xdata: Any, ydata: Floats, start: Floats, noise: dict[str, Any], why: str, whitening: Floats | None = None
    ) -> Fitted:
        """Any whitening is a matrix that makes the noise of the readings independent. The residuals then have it too."""
        allow_black_box(why, self.traces, self.options)

        def whiten(values: Floats) -> Floats:
            return values.ravel() if whitening is None else whitening @ values.ravel()

        def predictions(rows: Floats) -> Floats:
            values = np.full((len(rows), ydata.size), np.nan)
            for row, parameters in zip(values, rows, strict=True):
                try:
                    row[:] = whiten(self.predict(xdata, parameters, ydata.shape))
                except (ValueError, OverflowError) as error:
                    self.guard.forgive(error)
            return values

        start = np.where(np.isnan(start), self.usual_start(), start)
        with np.errstate(all="ignore"):
            request = {"call": predictions, "ydata": whiten(ydata), "p0": start, **noise, **self.options}
            reply, warnings = call_quietly("Fits.FitBlackBox", request)
            if isinstance(reply, str):
                raise Unfittable(reply)
            fit = Fitted(*reply + [warnings, why])
            fit.residuals = whiten(ydata - self.predict(xdata, fit.parameters, ydata.shape))
        return fit


def read_loss(loss: str, f_scale: float | None) -> dict[str, Any]:
    if loss in ("huber", "cauchy"):
        return {"loss": loss, "f_scale": f_scale}
    if loss not in ("linear", "poisson"):
        raise ValueError(f"loss must be 'linear', 'huber', 'cauchy' or 'poisson', not {loss!r}.")
    if f_scale != 1:
        warn_unused(f_scale=f_scale)
    return {} if loss == "linear" else {"loss": loss}


def read_inputs(xdata: Any) -> Any:
    """What is no list or array reaches the function as it is."""
    return floats(xdata, "xdata") if isinstance(xdata, (list, tuple, np.ndarray)) else xdata


def read_noise(sigma: Floats | None, is_absolute: bool) -> dict[str, Any]:
    """The engine's sigmas are absolute, and its weights are relative."""
    if sigma is None:
        return {"sigma": np.ones(1)} if is_absolute else {}
    if np.any(sigma == 0):
        raise ValueError("sigma must not be 0.")
    weights = sigma**-2.0
    return {"sigma": np.where(weights == 0, np.nan, np.abs(sigma))} if is_absolute else {"weights": weights}


def _parameter_names(f: Callable[..., Any]) -> list[str]:
    # inspect takes a tenth of the time of a small fit.
    if type(f) is FunctionType and not f.__dict__:
        return list(f.__code__.co_varnames[1 : f.__code__.co_argcount])
    try:
        parameters = inspect.signature(f).parameters.values()
    except ValueError:
        return []
    return [each.name for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)][1:]


def _read_bounds(bounds: Any, count: int) -> dict[str, Floats]:
    """It is empty if there are none."""
    pair = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds
    if len(pair) != 2:
        raise ValueError("bounds must be a pair: the lower bounds, and the upper ones.")
    if type(pair[0]) is type(pair[1]) is float and (pair[0], pair[1]) == (-np.inf, np.inf):
        return {}
    lower, upper = (floats(side, "bounds") for side in pair)
    if any(side.shape not in ((), (1,), (count,)) for side in (lower, upper)):
        raise ValueError(f"each side of bounds must be one number, or one for each of the {count} parameters.")
    return {"lower": np.full(count, lower), "upper": np.full(count, upper)}
