"""The oracle is SciPy's curve_fit, with tight tolerances."""

import math

import numpy as np
import pytest
from scipy import optimize

from curveswarm import CurveSwarmWarning, curve_fit, fit_many
from curveswarm._bridge import call

RANDOM = np.random.default_rng(2)
T = np.linspace(0, 4, 60)
SIGMA = RANDOM.uniform(0.03, 0.08, 60)
TIGHT = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14}
both_ways = pytest.mark.parametrize("trace", [True, False])


def decay(t, height, rate, floor):
    return height * np.exp(-rate * t) + floor


Y = decay(T, 2.5, 1.3, 0.5) + SIGMA * RANDOM.normal(size=60)
MANY = decay(T, *RANDOM.uniform(1, 2, (3, 30, 1))) + 0.02 * RANDOM.normal(size=(30, 60))


def assert_like_scipy(f, x, y, trace=None, **options):
    ours, theirs = curve_fit(f, x, y, **options, trace=trace), optimize.curve_fit(f, x, y, **options, **TIGHT)
    errors = np.sqrt(np.diag(theirs[1]))
    np.testing.assert_allclose((ours[0] - theirs[0]) / errors, 0, atol=1e-3)
    np.testing.assert_allclose((ours[1] - theirs[1]) / np.outer(errors, errors), 0, atol=1e-3)
    return ours


@both_ways
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"p0": [5, 0.5, -1]},
        {"sigma": SIGMA},
        {"sigma": SIGMA, "absolute_sigma": True},
        {"absolute_sigma": True},
        {"bounds": (0, [3, 2, 1])},
        {"bounds": optimize.Bounds([0, 0, 0], np.inf)},
    ],
)
def test_it_gives_scipys_parameters_and_covariance(options, trace):
    assert assert_like_scipy(decay, T, Y, trace, **options).traced == trace


@pytest.mark.parametrize("absolute", [True, False])
def test_sigma_may_be_a_covariance(absolute):
    assert_like_scipy(decay, T, Y, sigma=0.003 * 0.5 ** abs(np.subtract.outer(range(60), range(60))), absolute_sigma=absolute)


@pytest.mark.parametrize(
    ("f", "x", "traced"),
    [
        (lambda x, a, b, c: a * np.exp(-b * x[0]) + c * x[1], np.array([T, 1 + T / 9]), True),
        (lambda t, a, b, c: decay(t - t.mean(), a, b, c), T, True),
        (lambda t, a, b, c: np.array([decay(each, a, b, c) for each in t]), T, True),
        (lambda t, a, b, c: np.concatenate([decay(t[:40], a, b, c), c + 0 * t[40:]]), T, True),
        (lambda t, a, b, c: a * np.exp(-b * t) / np.mean(np.exp(-b * t)) + c, T, True),
        (lambda data, a, b, c: decay(data["t"], a, b, c), {"t": T}, True),
        (lambda t, a, b, c: [a * math.exp(-b * each) + c for each in t], T, False),
    ],
)
def test_models_of_many_kinds(f, x, traced):
    assert assert_like_scipy(f, x, Y).traced == traced


@both_ways
@pytest.mark.parametrize("loss", ["huber", "cauchy"])
def test_robust_losses_are_scipys(loss, trace):
    spoilt, options = Y + 3 * (np.arange(60) % 17 == 5), {"loss": loss, "f_scale": 0.1}
    theirs, _ = optimize.curve_fit(decay, T, spoilt, method="trf", **options, **TIGHT)
    np.testing.assert_allclose(curve_fit(decay, T, spoilt, **options, trace=trace)[0], theirs, rtol=1e-4)


@both_ways
def test_a_bound_holds_and_is_warned_of(trace):
    with pytest.warns(CurveSwarmWarning, match="rate is on its upper bound"):
        assert curve_fit(decay, T, Y, bounds=(0, [9, 1, 9]), trace=trace)[0][1] == 1


@both_ways
def test_what_the_data_cannot_determine_has_an_infinite_variance(trace):
    with pytest.warns(optimize.OptimizeWarning, match="could not be estimated"):
        (a, b), covariance = curve_fit(lambda t, a, b: a * t + 0 * b, T, 2 * T, trace=trace)
    assert a == pytest.approx(2) and covariance[1, 1] == np.inf


def test_missing_numbers_follow_the_policy():
    gappy = np.where(np.arange(60) == 7, np.nan, Y)
    assert_like_scipy(decay, T, gappy, nan_policy="omit")
    for policy in (None, "raise"):
        with pytest.raises(ValueError, match="(?i)nan"):
            curve_fit(decay, T, gappy, nan_policy=policy)


def test_one_reading_stands_for_all():
    assert curve_fit(lambda t, a, b: a * t + b - (2 * T + 1), T, 0)[0] == pytest.approx([2, 1])


def test_full_output_has_the_weighted_residuals():
    best, _, details, _, flag = curve_fit(decay, T, Y, sigma=SIGMA, full_output=True)
    np.testing.assert_allclose(details["fvec"], (decay(T, *best) - Y) / SIGMA, atol=1e-10)
    assert flag == 1


def test_scipys_tuning_is_warned_of_and_the_rest_refused():
    with pytest.warns(CurveSwarmWarning, match="maxfev"):
        curve_fit(decay, T, Y, maxfev=10_000)
    with pytest.raises(TypeError, match="maxfew"):
        curve_fit(decay, T, Y, maxfew=10)
    with pytest.raises(ValueError, match="soft_l1"):
        curve_fit(decay, T, Y, loss="soft_l1")
    with pytest.raises(ValueError, match="shape"):
        curve_fit(decay, T, Y[1:])


def test_a_trace_that_disagrees_is_not_used():
    assert not assert_like_scipy(lambda t, a, b, c: decay(t, a, b, c) + isinstance(a, float), T, Y).traced


def test_a_model_is_compiled_once():
    counts = set()
    for rows in (60, 50, 40):
        curve_fit(lambda t, a, b: a * (t - t.mean()) + b, T[:rows], Y[:rows])
        counts.add(call("Formulas.CountCompilations"))
    assert len(counts) == 1


def assert_each_like_scipy(fits, xs, **options):
    for row, (x, y) in enumerate(zip(xs, MANY)):
        best, covariance = optimize.curve_fit(decay, x, y, **options, **TIGHT)
        np.testing.assert_allclose(fits.parameters[row], best, rtol=1e-5)
        np.testing.assert_allclose(fits.standard_errors[row], np.sqrt(np.diag(covariance)), rtol=1e-3)
        assert fits.sum_of_squares[row] == pytest.approx(np.sum(((decay(x, *best) - y) / options.get("sigma", 1)) ** 2))
    assert fits.converged.all() and len(fits) == len(MANY)


def test_many_fits_of_a_constant():
    assert fit_many(lambda t, level: level, T, MANY).parameters[:, 0] == pytest.approx(MANY.mean(axis=1))


def test_many_fits_see_readings_that_change_in_place():
    readings = MANY.copy()
    before = fit_many(lambda t, level: level, T, readings).parameters
    readings += 1
    assert fit_many(lambda t, level: level, T, readings).parameters == pytest.approx(before + 1)


def test_many_fits_on_each_back_end(backend):
    assert_each_like_scipy(fit_many(decay, T, MANY, backend=backend), [T] * 30)


@both_ways
def test_each_fit_may_have_its_own_inputs_start_and_sigma(trace):
    xs = T * RANDOM.uniform(0.5, 2, (30, 1))
    fits = fit_many(decay, xs, MANY, np.ones((30, 3)), sigma=np.tile(SIGMA, (30, 1)), trace=trace)
    assert fits.traced == trace
    assert_each_like_scipy(fits, xs, sigma=SIGMA)


@both_ways
def test_a_bad_row_spoils_no_other(trace):
    with pytest.warns(CurveSwarmWarning, match="1 of 2 fits"):
        fits = fit_many(decay, T, [np.full(60, np.nan), Y], [1, 1, 1], trace=trace)
    assert fits.converged.tolist() == [False, True] and np.isnan(fits.parameters[0]).all() and list(fits.warnings) == [0]
