"""SciPy's `curve_fit`, on the engine's regression."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._errors import warn, warn_unused
from ._machine import Backend, Precision
from ._model import Model, read_inputs, read_loss, read_noise
from ._wire import Floats, floats

# SciPy passes these on to its solvers, which the engine does not have.
_TUNING = {
    *"maxfev max_nfev ftol xtol gtol epsfcn factor diag col_deriv Dfun x_scale diff_step".split(),
    *"tr_solver tr_options jac_sparsity verbose callback workers".split(),
}


class CurveFitResult(tuple[Any, ...]):
    """The tuple that SciPy's `curve_fit` returns, which also says whether the function was traced."""

    why_not_traced: str | None = None

    @property
    def traced(self) -> bool:
        return self.why_not_traced is None


def curve_fit(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    check_finite: bool | None = None,
    bounds: Any = (-np.inf, np.inf),
    method: str | None = None,
    jac: Any = None,
    *,
    full_output: bool = False,
    nan_policy: Literal["raise", "omit"] | None = None,
    loss: str = "linear",
    f_scale: float | None = 1.0,
    search: bool | None = None,
    seed: int | None = None,
    trace: bool | None = None,
    backend: Backend = "auto",
    device: int | None = None,
    precision: Precision = "double",
    threads: int | None = None,
    **kwargs: Any,
) -> CurveFitResult:
    """Fits `f(xdata, *parameters)` to `ydata`, and returns `popt, pcov`.

    The arguments up to `f_scale` are SciPy's. One that tunes its solvers, such as `method`, `jac` or `maxfev`, gets a warning.

    Args:
        loss: "linear", "huber", "cauchy" or, for counts, "poisson".
        f_scale: The residual at which "huber" and "cauchy" take outliers to begin. None takes it from the data.
        search: Whether to look beyond the minimum that `p0` leads to. None does so if that minimum is doubtful.
        trace: True refuses a function that cannot be traced, and False does not try.

    Raises:
        RuntimeError: The fit did not converge.
    """
    if kwargs or method is not None or jac is not None:
        _warn_of_tuning(method, jac, kwargs)
    options = read_loss(loss, f_scale)
    options.update(search=search, seed=seed, backend=backend, device=device, precision=precision, threads=threads)
    start = None if p0 is None else floats(p0, "p0").ravel()
    model = Model(f, None if start is None else len(start), bounds, trace, options)
    start = model.usual_start() if start is None else start
    xdata, readings = read_inputs(xdata), floats(ydata, "ydata")
    if readings.size == 1:
        readings = np.atleast_1d(readings + np.zeros(np.shape(f(xdata, *start))))
    xdata, readings, spread = _read_data(xdata, readings, sigma, check_finite, nan_policy)
    if readings.size < model.count:
        raise _TooFewReadings(
            f"The number of func parameters={model.count} must not exceed the number of data points={readings.size}"
        )

    if spread is None or spread.ndim < 2:
        fit = model.fit(xdata, readings, start, read_noise(spread, absolute_sigma))
    else:
        whitening, spread = floats(np.linalg.inv(_cholesky(spread))), None
        noise = read_noise(None, absolute_sigma)
        fit = model.fit_black_box(xdata, readings, start, noise, "sigma is a matrix of covariances", whitening)

    doubts = fit.warnings
    if not fit.converged:
        raise RuntimeError("Optimal parameters not found: " + (" ".join(doubts) or "the fit has not converged. Give another p0."))
    if np.count_nonzero(np.isnan(fit.covariance)):
        fit.covariance.fill(np.inf)
        doubts = ["Covariance of the parameters could not be estimated: " + " ".join(doubts)]
    for doubt in doubts:
        warn(doubt)
    model.guard.report()

    result = CurveFitResult((fit.parameters, fit.covariance))
    if full_output:
        misses = -fit.residuals / (1 if spread is None else spread)
        result = CurveFitResult((*result, {"nfev": model.calls, "fvec": misses}, "The fit has converged.", 1))
    result.why_not_traced = fit.why_not_traced
    return result


def _warn_of_tuning(method: str | None, jac: Any, further: dict[str, Any]) -> None:
    """Refuses what SciPy would."""
    if "args" in further:
        raise ValueError("'args' is not a supported keyword argument.")
    if method not in (None, "lm", "trf", "dogbox"):
        raise ValueError(f"method must be 'lm', 'trf' or 'dogbox', not {method!r}.")
    if unknown := further.keys() - _TUNING:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    warn_unused(**further, method=method, jac=jac)


class _TooFewReadings(ValueError, TypeError):
    """SciPy raises TypeError for this."""


def _read_data(
    xdata: Any, readings: Floats, sigma: ArrayLike | None, check_finite: bool | None, nan_policy: str | None
) -> tuple[Any, Floats, Floats | None]:
    """Sigma becomes a vector or a square matrix."""
    if nan_policy == "propagate":
        raise ValueError("`nan_policy='propagate'` is not supported by this function.")
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError("nan_policy must be one of {None, 'raise', 'omit'}")
    if readings.size == 0:
        raise ValueError("`ydata` must not be empty!")
    if nan_policy is None if check_finite is None else check_finite:
        if not (_is_finite(readings) and (not isinstance(xdata, np.ndarray) or _is_finite(xdata))):
            raise ValueError("array must not contain infs or NaNs. To skip NaNs, pass nan_policy='omit'.")

    spread = None if sigma is None else floats(sigma, "sigma")
    if spread is not None and spread.shape != (readings.size,) * 2:
        if spread.size != 1 and spread.shape not in (readings.shape, (readings.size,)):
            raise ValueError(f"`sigma` has incorrect shape: {spread.shape}, for {readings.size} readings.")
        spread = np.full(readings.size, spread.ravel())

    if nan_policy is not None:
        inputs = floats(xdata, "xdata")
        is_kept = ~(np.isnan(inputs).any(axis=tuple(range(inputs.ndim - readings.ndim))) | np.isnan(readings))
        if not is_kept.all():
            if nan_policy == "raise":
                raise ValueError("The input contains nan values")
            xdata, readings, kept = inputs[..., is_kept], readings[is_kept], is_kept.ravel()
            spread = None if spread is None else spread[kept] if spread.ndim == 1 else spread[np.ix_(kept, kept)]
    return xdata, readings, spread


def _is_finite(numbers: Floats) -> bool:
    # Counting is several times as quick as `all` on a short array.
    return bool(np.count_nonzero(np.isfinite(numbers)) == numbers.size)


def _cholesky(covariance: Floats) -> Floats:
    try:
        return floats(np.linalg.cholesky(covariance))
    except np.linalg.LinAlgError:
        raise ValueError("`sigma` must be positive definite.") from None
