"""The oracle of a trace is the function itself, at points that the package's own check does not use."""

import math

import numpy as np
import pytest
from scipy import special

import curveswarm
from curveswarm._bridge import call

RANDOM = np.random.default_rng(1)
ROWS = RANDOM.uniform(-2, 2, (40, 6))
A, B, T = RANDOM.normal(size=(200, 6)), RANDOM.normal(size=200), np.linspace(0, 3, 200)


def assigns(x):
    y = x.copy()
    view = y[1:4]
    view *= 2
    y[y < 0] = 0.5
    y[0] = y[5] ** 2
    return y @ x


def accumulates(x):
    y = np.zeros_like(T)
    for height, centre in x.reshape(3, 2):
        y += height * np.exp(-((T - centre) ** 2))
    return np.mean((y - B) ** 2)


def pairs(x):
    atoms = x.reshape(-1, 2)
    i, j = np.triu_indices(3, 1)
    return np.sum(np.linalg.norm(atoms[:, None] - atoms[None], axis=-1)[i, j] ** -2)


def rebinds(x):
    total = first = x[0]
    total += x[1]
    return total * first


FORMULAS = [
    assigns,
    accumulates,
    pairs,
    rebinds,
    lambda x: sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
    lambda x: np.sum((A @ x - B) ** 2),
    lambda x: np.abs(x @ A.T - B).max() + (np.dot(A, x) - B).min() + np.sum(A[:9].dot(x) ** 2),
    lambda x: x @ A[:6] @ x + np.dot(x, x) + np.trace(np.outer(x, B[:6])) + np.sum(x.reshape(2, 3) @ x.reshape(3, 2)),
    lambda x: np.sum(np.where(T > x[0], x[1] * T, np.sin(x[2] * T))[::3]),
    lambda x: np.sum(np.where(T > 1, x[1] * T, x[2]) * B),
    lambda x: np.sum(np.exp(-T[:, None] * x**2).sum(axis=1) ** 2),
    lambda x: np.std(x[0] * T + x[1] * B, ddof=1) + x.var() + np.mean(x.reshape(2, 3), 0, keepdims=True).sum(),
    lambda x: np.linalg.norm(x, 1) + np.linalg.norm(x, np.inf) + np.linalg.norm(x, 3) + np.linalg.norm(x.reshape(2, 3)),
    lambda x: np.sum(np.exp(np.array([x[0], 2 * x[1]]))) + np.sum(np.asarray(x) ** 2 * x),
    lambda x: np.prod(x) + np.cumsum(x)[3] + np.diff(x, 2) @ np.roll(x, 1)[:4] + np.concatenate([x, [1.0], x[::-1]])[7],
    lambda x: np.sum(((x > 0) & (x < 1) | ~(x >= -1)) * x) + np.sum((x > 0) + (x > 1)) + np.any(x > 1.5) + np.all(x != 0),
    lambda x: np.sum(np.clip(x, -1, 1) + x % 0.7 + x // 0.3 + np.round(3 * x) + 2**x) + np.polyval(x, 0.3),
    lambda x: np.sum(special.voigt_profile(T - x[0], 1 + x[1] ** 2, abs(x[2]))),
    lambda x: np.sum(np.subtract.outer(x, T[:9]) ** 2) + np.add.reduce(x),
    lambda x: np.mean(1 / (1 + np.exp(-A.dot(x)))),
    lambda x: 3,
]


@pytest.mark.parametrize("fun", FORMULAS)
def test_a_trace_gives_the_values_of_its_function(fun):
    compiled = curveswarm.compile(fun, 6, trace=True)
    np.testing.assert_allclose(compiled(ROWS), [fun(row.copy()) for row in ROWS], rtol=1e-11)


def test_every_ufunc_gives_numpys_values():
    from curveswarm._tracer import UFUNCS

    rows = np.concatenate([ROWS[:, :3], [[0.5, 1, 1], [1.5, 1, 1], [-2.5, 2, 1], [0, 0.5, 1], [1, 1, 1]]])
    for name in UFUNCS:
        # The formulas above have these, which do not take just any three numbers.
        if "." in name or name in ("matmul", "invert", "voigt_profile") or name.startswith("bitwise"):
            continue
        ufunc = getattr(np, name, None) or getattr(special, name)
        with np.errstate(all="ignore"):
            expected = ufunc(*rows.T[: ufunc.nin]).astype(float)
        compiled = curveswarm.compile(lambda x: ufunc(*x[: ufunc.nin]), 3)
        assert compiled.traced, name
        traced = compiled(rows)
        np.testing.assert_allclose(traced, np.where(np.isfinite(expected), expected, np.inf), rtol=1e-12, err_msg=name)


def test_a_kernel_and_its_gradient_run_on_each_back_end(backend):
    compiled = curveswarm.compile(lambda x: np.sum((A @ x - B) ** 2), 6, backend=backend)
    np.testing.assert_allclose(compiled(ROWS), np.sum((ROWS @ A.T - B) ** 2, axis=1), rtol=1e-12)
    np.testing.assert_allclose(compiled.gradient(ROWS), 2 * (ROWS @ A.T - B) @ A, rtol=1e-10)
    assert compiled(ROWS[0]).shape == () and compiled(ROWS[:0]).shape == (0,)


def test_single_precision_has_fewer_digits():
    values = curveswarm.compile(lambda x: x @ x, 6, precision="single")(ROWS)
    np.testing.assert_array_equal(values, values.astype(np.float32))
    np.testing.assert_allclose(values, np.sum(ROWS**2, axis=1), rtol=1e-6)


def catches(x):
    try:
        return math.exp(x[0])
    except Exception:
        return 0.0


@pytest.mark.parametrize(
    ("fun", "why"),
    [
        (lambda x: x[0] if x[0] > 0 else x[1], "branches"),
        (lambda x: math.sin(x[0]), "plain number"),
        (catches, "plain number"),
        (lambda x: np.sort(x)[0], "numpy.sort"),
        (lambda x: special.j0(x[0]), "j0"),
        (lambda x: x[x > 0].sum(), "indexes"),
        (lambda x: abs(x[0] * 1j), "complex"),
        (lambda x: x[0] + isinstance(x, np.ndarray), "does not give the values"),
    ],
)
def test_what_cannot_be_traced_is_called_and_says_why(fun, why):
    compiled = curveswarm.compile(fun, 6)
    assert not compiled.traced and why in compiled.why_not_traced
    np.testing.assert_array_equal(compiled(ROWS), [fun(row) for row in ROWS])
    with pytest.raises(ValueError, match=why):
        curveswarm.compile(fun, 6, trace=True)


def test_even_faint_noise_is_not_frozen():
    assert "different values" in curveswarm.compile(lambda x: x @ x + 1e-12 * RANDOM.random(), 6).why_not_traced


def test_a_log_of_values_gets_no_stand_in():
    log = []

    def logs(x):
        log.append(x @ x)
        return log[-1]

    assert "keeps" in curveswarm.compile(logs, 6).why_not_traced
    assert all(isinstance(value, float) for value in log)


def test_a_cache_of_the_last_call_gets_no_stand_in():
    class Cached:
        last = None

        def __call__(self, x):
            if not np.array_equal(x, self.last):
                self.last, self.value = x, x @ x
            return self.value

    assert curveswarm.compile(Cached(), 2)([3, 4]) == 25


def test_counting_calls_does_not_stop_a_trace():
    calls = []
    assert curveswarm.compile(lambda x: calls.append(1) or x @ x, 2).traced


def test_the_gradient_of_a_black_box_warns():
    with pytest.warns(curveswarm.CurveSwarmWarning, match="differences"):
        gradients = curveswarm.compile(lambda x: math.sin(x[0]) * x[1], 2).gradient([[0.0, 2.0]])
    np.testing.assert_allclose(gradients, [[2, 0]], atol=1e-8)


def test_new_data_are_not_compiled_again():
    def misfit(x, t, y, weight):
        return np.sum((x[0] * (t - t.mean()) - y) ** 2) + weight * np.sum((x - y[:2]) ** 2)

    counts = []
    for rows, weight in [(50, 0.1), (70, 0.2), (200, 7.5)]:
        args = T[:rows], RANDOM.normal(size=rows), weight
        assert curveswarm.compile(misfit, 2, args=args)([1, 2]) == pytest.approx(misfit(np.array([1, 2]), *args), rel=1e-12)
        counts.append(call("Formulas.CountCompilations"))
    assert len(set(counts)) == 1


def test_long_data_and_long_chains_are_traced():
    t = np.linspace(0, 1, 1_200_000)
    assert curveswarm.compile(lambda x: np.mean(x[0] * t), 1, trace=True)([2]) == pytest.approx(1)

    def chain(x):
        y = x[0]
        for _ in range(20_000):
            y = y + x[1]
        return y

    assert curveswarm.compile(chain, 2, trace=True)([1, 2]) == 40_001
