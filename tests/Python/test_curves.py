"""The values, arrays in and out, SciPy's splines, and bad input. test_curve_files.py compares files with the tool's."""

import os
import pickle
import signal
import time
from dataclasses import replace

import numpy as np
import pytest

import curveswarm as cs

ANGLES = np.linspace(0, 2 * np.pi, 60, endpoint=False)
OVAL = np.column_stack([3 * np.cos(ANGLES), np.sin(ANGLES)])
HELIX = np.column_stack([OVAL, ANGLES])
HOOK = [[[0, 0], [1, 2], [2, 2]], [[2, 2], [3, 2], [4, 1], [4, 0]]]
QUARTER = cs.BSpline([[1, 0], [1, 1], [0, 1]], [0, 0, 0, 2, 2, 2], 2, weights=[1, 0.5**0.5, 1])


def parameters(curve, count=301):
    return np.linspace(*curve.domain, count)


def farthest(points, curve):
    """From the points to fine chords of the curve."""
    vertices = curve(parameters(curve, 4001))
    chords, offsets = np.diff(vertices, axis=0), points[:, None] - vertices[:-1]
    shares = np.clip((offsets * chords).sum(-1) / (chords**2).sum(-1), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * chords, axis=-1).min(axis=1).max()


@pytest.mark.parametrize("job", [cs.spline, cs.simplify, cs.arcs])
@pytest.mark.parametrize("points", [OVAL, HELIX, np.asfortranarray(OVAL, np.float32)[::-1], OVAL.tolist()])
def test_a_curve_through_points_is_within_its_bound(job, points):
    path = job(points, 0.01)
    assert path.controls.shape[1] == np.shape(points)[1] and len(path.controls) < len(points)
    assert 0 < farthest(np.array(points), path) <= path.report.distance_bound + 1e-5 <= 0.01 + 1e-5


def test_the_controls_of_a_polyline_are_its_vertices():
    np.testing.assert_array_equal(cs.CurvePath.from_samples(HELIX).controls, HELIX)


def test_reducing_a_raised_curve_gives_its_controls_back():
    low = np.array([[0, 0], [3, 6], [9, 0]])
    result = cs.reduce([[0, 0], [2, 4], [5, 4], [9, 0]], 2)
    np.testing.assert_allclose(result.controls, low, atol=1e-12)
    assert result.report.errors.max_bound < 1e-10 and result.report.proven_optimal


def test_a_merge_reports_the_gap_at_matching_parameters(backend):
    result = cs.merge(HOOK, 4, splits=[0.4], solver="de", generations=30, backend=backend)
    t = np.linspace(0, 1, 2001)
    gaps = np.linalg.norm(result(t) - cs.CurvePath(HOOK, knots=[0, 0.4, 1])(t), axis=1)
    assert result.controls.shape == (5, 2) and result.report.splits == (0.4,) and result.report.backend.startswith(backend)
    assert gaps.max() == pytest.approx(result.report.errors.max, rel=1e-4)


def test_each_kind_of_input_gives_its_own_kind():
    path = cs.CurvePath(HOOK, name="hook", layer="cut", colour=3)
    for result in cs.merge(path, 3), cs.reduce(path, 2), cs.spline(path, 0.1), cs.simplify([path, path], 0.1).paths[1]:
        assert (type(result), result.name, result.layer, result.colour) == (cs.CurvePath, "hook", "cut", 3)
    assert isinstance(cs.merge(path.segments, 3), cs.Segment)


@pytest.mark.parametrize(
    "make",
    [
        lambda: cs.spline(HELIX, 1e-3, degree=5),
        lambda: cs.spline(OVAL, controls=9, closed=True),
        lambda: cs.spline(cs.CurvePath([*HOOK, [[4, 0], [0, 0]]], closed=True), 0.01),
        lambda: cs.spline(OVAL, 0.01).spline,
        lambda: cs.BSpline(HELIX[:7], np.arange(11.0) ** 2),
        lambda: cs.merge(HOOK, 5),
    ],
    ids=["open", "periodic", "closed at a corner", "bare", "unclamped", "bezier"],
)
def test_scipy_gives_our_points_and_derivatives(make):
    pytest.importorskip("scipy")
    curve = make()
    u, theirs = parameters(curve), curve.to_scipy()
    np.testing.assert_allclose(theirs(u), curve(u), atol=1e-12)
    inner = u[1:-1] + 1e-7
    np.testing.assert_allclose(theirs(inner, 1), curve(inner, 1), rtol=1e-9, atol=1e-10)
    np.testing.assert_allclose(cs.BSpline.from_scipy(theirs)(u), curve(u), atol=1e-12)
    assert np.allclose(theirs(u + u[-1] - u[0]), theirs(u)) == curve.to_path().closed


def test_a_rational_spline_converts_only_in_homogeneous_coordinates():
    pytest.importorskip("scipy")
    with pytest.raises(ValueError, match="homogeneous=True"):
        QUARTER.to_scipy()
    points = QUARTER.to_scipy(homogeneous=True)(parameters(QUARTER))
    np.testing.assert_allclose(points[:, :2] / points[:, 2:], QUARTER(parameters(QUARTER)), atol=1e-14)
    assert QUARTER.length() == pytest.approx(np.pi / 2)


def test_a_surface_is_fitted_to_a_grid():
    x, y = np.meshgrid(np.linspace(0, 2, 12), np.linspace(0, 1, 10))
    fitted = cs.spline(cs.Surface.from_samples(np.stack([x, y, x * x - y], axis=-1)), 0.01)
    u, v = (np.linspace(basis.knots[0], basis.knots[-1], 7) for basis in (fitted.u, fitted.v))
    x, y, z = np.moveaxis(fitted(u[:, None], v), -1, 0)
    assert fitted.controls.size < 12 * 10 and z.shape == (7, 7)
    np.testing.assert_allclose(z, x * x - y, atol=0.05)


def test_results_pickle_and_print():
    path = replace(cs.spline(OVAL, controls=8, closed=True), name="oval")
    copy = pickle.loads(pickle.dumps(path))
    assert (
        repr(copy)
        == f"<CurvePath 'oval': b-spline of degree 3 with 11 controls, closed, within {path.report.distance_bound:.4g}>"
    )
    np.testing.assert_array_equal(copy(parameters(copy)), path(parameters(path)))
    merged = cs.merge(HOOK, 3)
    assert pickle.loads(pickle.dumps(merged)).report == merged.report
    assert repr(merged).startswith("<Segment: bezier of degree 3, within 0.")


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (lambda: cs.merge(HOOK, 3, population=20), "does not use .*Population"),
        (lambda: cs.spline(OVAL, 0.1, seed=1), "without a swarm"),
        (lambda: cs.simplify([[0, 0], [1, 1], [2, 1.2], [3, 1], [4, 0]], 0.001), "polyline"),
    ],
)
def test_warnings_are_given_at_the_callers_line(job, words):
    with pytest.warns(cs.CurveSwarmWarning, match=words) as caught:
        job()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("job", "error", "words"),
    [
        (lambda: cs.spline(OVAL), TypeError, "needs a tolerance"),
        (lambda: cs.spline(OVAL, -1), ValueError, "tolerance"),
        (lambda: cs.spline(OVAL, 1e-300), cs.ToleranceError, "tolerance"),
        (lambda: cs.spline(OVAL, "1mm"), ValueError, "has no unit"),
        (lambda: cs.spline(OVAL.T, 0.1), ValueError, r"shape \(n, 2 or 3\), not \(2, 60\)"),
        (lambda: cs.spline(np.empty((0, 2)), 0.1), ValueError, "at least one point"),
        (lambda: cs.spline([[0, 0], [1, np.nan]], 0.1), ValueError, r"finite.*\[1, 1\]"),
        (lambda: cs.spline(OVAL * 1j, 0.1), TypeError, "complex"),
        (lambda: cs.spline("swan.svg", 0.1), TypeError, "use read"),
        (lambda: cs.simplify(OVAL, 0.1, degre=2), TypeError, "no option 'degre'"),
        (lambda: cs.simplify(OVAL, 0.1, minify=True), ValueError, "from SVG"),
        (lambda: cs.simplify(OVAL, None), TypeError, "tolerance must be a number"),
        (lambda: cs.merge(HOOK, 31), ValueError, "degree"),
        (lambda: cs.merge(HOOK, tolerance=-1), ValueError, "tolerance"),
        (lambda: cs.merge(HOOK, 3, family="besier"), ValueError, "bezier"),
        (lambda: cs.merge(OVAL, 3), ValueError, "for samples spline"),
        (lambda: cs.spline(np.zeros((4, 4, 3)), 0.1), ValueError, "Surface.from_samples"),
        (lambda: cs.merge([], 3), ValueError, "at least one segment"),
        (lambda: cs.reduce([[0, 0]], 1), ValueError, "segment 1"),
        (lambda: cs.CurvePath(HOOK).to_scipy(), ValueError, "Make one with spline"),
        (lambda: cs.BSpline(OVAL, [0, 1])(0), ValueError, "knots"),
        (lambda: QUARTER(3), ValueError, "outside the path's domain"),
    ],
)
def test_bad_input_is_refused(job, error, words):
    with pytest.raises(error, match=words):
        job()


def test_a_warning_about_every_segment_is_given_once():
    with pytest.warns(cs.CurveSwarmWarning) as caught:
        cs.reduce(cs.CurvePath(HOOK[1:] * 20), 2, population=20)
    assert [str(each.message) for each in caught][1:] == ["and 19 more of those."]


def test_progress_rises_to_the_end():
    seen = []
    cs.simplify([cs.CurvePath.from_samples(OVAL * size) for size in (1, 2, 3)], 0.01, progress=seen.append)
    shares = [each.share for each in seen]
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


@pytest.mark.skipif(os.name != "posix", reason="This needs a timer's signal.")
def test_an_interrupt_stops_a_long_search():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    started = time.monotonic()
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            cs.merge(HOOK, 9, solver="de", generations=10**9, time_limit=60)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert time.monotonic() - started < 50
