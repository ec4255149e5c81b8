import math

import numpy as np
import pytest
from scipy import optimize

from curveswarm import Bounds, CurveSwarmWarning, LinearConstraint, NonlinearConstraint, minimize

both_ways = pytest.mark.parametrize("trace", [True, False])


def valley(x, steepness=100):
    return steepness * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def ripples(x):
    return np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x), axis=0)


@both_ways
def test_a_start_is_enough(trace):
    result = minimize(valley, [-1.2, 1], (50,), trace=trace)
    assert result.success and result.status == 0 and result.traced == trace and result["nfev"] > 0
    np.testing.assert_allclose(result.x, [1, 1], atol=1e-5)


def test_bounds_are_enough_on_each_back_end(backend):
    result = minimize(ripples, bounds=[(-4, 6)] * 3, method="de", options={"maxiter": 200}, backend=backend)
    assert result.traced and result.fun < 1e-9 and result.nit == 200


def test_it_finds_the_lowest_of_many_basins():
    assert minimize(ripples, bounds=Bounds([-4] * 20, 6)).fun < 1e-9


@both_ways
@pytest.mark.parametrize(
    "constraints",
    [
        [
            {"type": "ineq", "fun": lambda x, most: most - x[0] - 2 * x[1], "args": (1,)},
            {"type": "eq", "fun": lambda x: 2 * x[0] + x[1] - 1},
        ],
        LinearConstraint([[1, 2], [2, 1]], [-np.inf, 1], [1, 1]),
        NonlinearConstraint(lambda x: [x[0] ** 2 + x[1], x[0] ** 2 - x[1]], -np.inf, 1),
    ],
)
@pytest.mark.filterwarnings("ignore:Equality and inequality constraints are specified in the same")
def test_constraints_give_scipys_answer(constraints, trace):
    problem = {"x0": [0.5, 0], "bounds": [(0, 1), (-0.5, None)], "constraints": constraints}
    result = minimize(valley, **problem, trace=trace)
    assert result.success and result.maxcv == 0
    np.testing.assert_allclose(result.x, optimize.minimize(valley, **problem, tol=1e-13).x, atol=1e-5)


def test_a_swarm_gets_an_equality_that_it_can_meet():
    circle = {"type": "eq", "fun": lambda x: x @ x - 1}
    result = minimize(valley, bounds=[(-2, 2)] * 2, constraints=circle, method="ga", options={"maxiter": 50})
    assert result.maxcv == 0 and 1e-8 < abs(result.x @ result.x - 1) <= 1e-4


def test_impossible_constraints_are_no_success():
    with pytest.warns(CurveSwarmWarning, match="no feasible point"):
        result = minimize(
            valley, bounds=[(0, 1)] * 2, constraints={"type": "ineq", "fun": lambda x: x[0] - 2}, max_evaluations=500
        )
    assert not result.success and result.maxcv == pytest.approx(1, abs=0.01)


def test_a_function_with_no_floor_gives_the_minimum_near_the_start_or_fails():
    with pytest.warns(CurveSwarmWarning, match="without end"):
        assert minimize(lambda x: x[0] ** 3 - 3 * x[0], [0.5]).x == pytest.approx([1])
    with pytest.warns(CurveSwarmWarning, match="ran away"):
        assert not minimize(lambda x: x[0] ** 3 + x[0], [0.5]).success


def test_integers_and_minima():
    assert minimize(lambda x: np.sum((x - 2.6) ** 2), bounds=[(0, 5)] * 2, integrality=[1, 0]).x == pytest.approx([3, 2.6])
    found = minimize(lambda x: (x[0] ** 2 - 1) ** 2, bounds=[(-2, 2)], minima=5).minima
    assert sorted(each.x[0] for each in found) == pytest.approx([-1, 1])


def test_a_black_box_keeps_to_its_budget_and_may_keep_its_arguments():
    seen = []

    def keeps(x):
        seen.append((x, x.copy()))
        return valley(x)

    result = minimize(keeps, [0, 0], max_evaluations=300)
    assert len(seen) == result.nfev == 300
    assert all(np.array_equal(*pair) for pair in seen)


@both_ways
def test_a_vectorized_function_takes_columns(trace):
    assert minimize(ripples, bounds=[(-4, 6)] * 2, vectorized=True, trace=trace).fun < 1e-9


def test_a_vectorized_function_must_not_return_one_number():
    with pytest.raises(ValueError, match="for each of its"):
        minimize(lambda x: np.sum(x**2), bounds=[(-1, 1)] * 2, vectorized=True, trace=False)


def test_the_domain_errors_of_math_count_as_nan():
    with pytest.warns(CurveSwarmWarning, match="counted as NaN"):
        assert minimize(lambda x: x[0] - math.log(x[0]), [3]).x == pytest.approx([1], abs=1e-5)


@pytest.mark.parametrize(
    "unused",
    [{"method": "BFGS"}, {"tol": 1e-3}, {"jac": optimize.rosen_der}, {"hess": optimize.rosen_hess}, {"options": {"gtol": 1}}],
)
def test_an_argument_with_no_effect_is_warned_of_at_the_users_line(unused):
    with pytest.warns(optimize.OptimizeWarning, match=next(iter(unused))) as caught:
        assert minimize(valley, [0, 0], **unused).success
    assert caught[0].filename == __file__


def test_a_function_may_return_its_gradient_too():
    with pytest.warns(CurveSwarmWarning, match="jac"):
        assert minimize(lambda x: ((x[0] - 2) ** 2, 2 * (x - 2)), 0, jac=True).x == pytest.approx([2])


def test_callbacks_take_either_form_and_can_stop():
    points = []
    assert np.array_equal(minimize(valley, [0, 0], callback=points.append).x, points[-1])

    def stop(intermediate_result):
        if intermediate_result.fun < 0.1:
            raise StopIteration

    result = minimize(valley, [0, 0], callback=stop)
    assert result.status == 99 and not result.success and result.fun < 0.1 and result.nfev < 1000


def test_a_checkpoint_goes_on_to_the_result_of_one_run(tmp_path):
    search = {"bounds": [(-4, 6)] * 8, "seed": 3}
    minimize(ripples, **search, options={"maxiter": 5}, checkpoint=tmp_path / "run")
    assert (tmp_path / "run").exists()
    resumed = minimize(ripples, **search, options={"maxiter": 30}, checkpoint=tmp_path / "run")
    np.testing.assert_array_equal(resumed.x, minimize(ripples, **search, options={"maxiter": 30}).x)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ({"x0": None}, "x0 or bounds"),
        ({"x0": [[1, 2]]}, "one dimension"),
        ({"x0": [np.nan, 1]}, "finite"),
        ({"bounds": [(1, 0)] * 2}, "not in order"),
        ({"bounds": [(0, 1)] * 3}, "3 variables"),
        ({"method": "simplex"}, "simplex"),
        ({"backend": "gpu"}, "one of auto, simd"),
        ({"threads": 0}, "threads"),
        ({"max_evaluations": 0}, "evaluations"),
        ({"time_limit": np.nan}, "time_limit"),
        ({"population": 2**40}, "population"),
        ({"constraints": {"type": "less"}}, "'eq' or 'ineq'"),
        ({"fun": lambda x: x}, "scalar"),
        ({"trace": False, "precision": "single"}, "Only a traced"),
    ],
)
def test_bad_input_is_a_value_error(bad, words):
    with pytest.raises(ValueError, match=words):
        minimize(**{"fun": valley, "x0": [0, 0], **bad})
