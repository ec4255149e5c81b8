"""Fits one model to many data sets at once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import call
from ._errors import warn
from ._machine import Backend, Precision
from ._model import Model, Unfittable, read_inputs, read_loss, read_noise
from ._progress import ProgressOption, reporter
from ._tape import Untraceable
from ._tracing import allow_black_box
from ._wire import Floats, floats


@dataclass(frozen=True, eq=False, kw_only=True)
class FitManyResult:
    """What `fit_many` returns: arrays with a row for each fit. One that could not be fitted has NaN."""

    parameters: Floats
    standard_errors: Floats
    sum_of_squares: Floats
    converged: NDArray[np.bool_]
    warnings: dict[int, list[str]] = field(repr=False)
    """The reasons to doubt a fit, by its row."""
    why_not_traced: str | None

    @property
    def traced(self) -> bool:
        return self.why_not_traced is None

    def __len__(self) -> int:
        return len(self.parameters)


def fit_many(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    *,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    bounds: Any = (-np.inf, np.inf),
    loss: str = "linear",
    f_scale: float | None = 1.0,
    search: bool | None = None,
    seed: int | None = None,
    trace: bool | None = None,
    backend: Backend = "auto",
    device: int | None = None,
    precision: Precision = "double",
    threads: int | None = None,
    progress: ProgressOption = False,
) -> FitManyResult:
    """Fits `f(xdata, *parameters)` to each row of `ydata`, in which NaN marks a missing reading.

    `xdata`, `p0` and `sigma` are each for all the fits, or have a row for each. So an `xdata` of the shape of `ydata` gives each
    fit its own inputs. The other arguments are those of `curve_fit` and `minimize`.
    """
    readings = floats(ydata, "ydata")
    if readings.ndim != 2 or readings.shape[1] == 0:
        raise ValueError(f"ydata must have a row of readings for each fit, not the shape {readings.shape}.")
    xdata = read_inputs(xdata)
    starts = None if p0 is None else np.atleast_1d(floats(p0, "p0"))
    if starts is not None and starts.shape[:-1] not in ((), (len(readings),)):
        raise ValueError(f"p0 must be one start, or one for each of the {len(readings)} fits, not the shape {starts.shape}.")
    spread = None if sigma is None else floats(sigma, "sigma")
    if spread is not None and spread.shape not in ((), readings.shape[1:], readings.shape):
        spread = np.broadcast_to(spread, readings.shape)

    options = read_loss(loss, f_scale)
    options.update(search=search, seed=seed, backend=backend, device=device, precision=precision, threads=threads)
    model = Model(f, None if starts is None else starts.shape[-1], bounds, trace, options)
    batch = _Batch(model, xdata, readings, starts, read_noise(spread, absolute_sigma))
    with reporter(progress) as report, np.errstate(all="ignore"):
        try:
            fits = batch.fit_together(report)
        except Untraceable as error:
            fits, why = None, str(error)

        # Not in the handler, where the user's own exception would be chained to ours.
        fits = batch.fit_in_turn(why, report) if fits is None else fits

    model.guard.report()
    if fits.warnings:
        row = min(fits.warnings)
        warn(f"{len(fits.warnings)} of {len(fits)} fits have warnings in the result. In row {row}, {fits.warnings[row][0]}")
    return fits


@dataclass
class _Batch:
    model: Model
    xdata: Any
    readings: Floats
    starts: Floats | None
    noise: dict[str, Any]

    @property
    def has_own_inputs(self) -> bool:
        return isinstance(self.xdata, np.ndarray) and self.xdata.shape == self.readings.shape and len(self.xdata) > 0

    def inputs(self, row: int) -> Any:
        return self.xdata[row] if self.has_own_inputs else self.xdata

    def start(self, row: int) -> Floats:
        if self.starts is None or self.starts.size == 0:
            return self.model.usual_start()
        return self.starts if self.starts.ndim == 1 else floats(self.starts[row])

    def fit_together(self, report: Callable[[float, str], None] | None) -> FitManyResult:
        """Raises Untraceable."""
        model, own = self.model, self.xdata if self.has_own_inputs else None
        tape = model.tape(self.inputs(0), self.start(0), self.readings.shape[1:], self.has_own_inputs)
        data = {"xdata": own, "ydata": self.readings, "p0": self.starts, **self.noise}
        reply = call("Fits.FitMany", progress=report, **tape, **data, **model.options)
        if isinstance(reply, str):
            raise Untraceable(reply.rstrip("."))
        row, residuals = reply.pop("sample"), reply.pop("residuals")
        if row >= 0:
            model.check(self.inputs(row), self.readings[row], reply["parameters"][row], residuals)
        return FitManyResult(**reply | {"converged": reply["converged"] > 0}, why_not_traced=None)

    def fit_in_turn(self, why: str, report: Callable[[float, str], None] | None) -> FitManyResult:
        allow_black_box(why, self.model.traces, self.model.options)
        count = len(self.readings)
        parameters, errors = np.full((2, count, self.model.count), np.nan)
        fits = FitManyResult(
            parameters=parameters,
            standard_errors=errors,
            sum_of_squares=np.full(count, np.nan),
            converged=np.zeros(count, bool),
            warnings={},
            why_not_traced=why,
        )
        for row, readings in enumerate(self.readings):
            noise = {key: each[row] if each.ndim == 2 else each for key, each in self.noise.items()}
            try:
                fit = self.model.fit_black_box(self.inputs(row), readings, self.start(row), noise, why)
            except Unfittable as error:
                fits.warnings[row] = [f"these data cannot be fitted: {error}"]
                continue
            parameters[row], errors[row] = fit.parameters, np.sqrt(np.diag(fit.covariance))
            fits.sum_of_squares[row], fits.converged[row] = fit.sum_of_squares, fit.converged
            if fit.warnings:
                fits.warnings[row] = fit.warnings
            if report and 100 * (row + 1) // count > 100 * row // count:
                report((row + 1) / count, "of the fits are done")
        return fits
