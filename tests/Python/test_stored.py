"""Each folder of `stored` has what a release wrote, which every later one must load. Once it is out, its folder never changes.

`python tests/Python/test_stored.py 1.2` writes one. Run that under the oldest NumPy, whose pickles all the later ones load.
"""

import io
import pickle
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import conftest  # noqa: F401 (It finds the checkout's package for the script too.)
import numpy as np
import pytest

import curveswarm as cs

STORED = Path(__file__).with_name("stored")
each_release = pytest.mark.parametrize("folder", sorted(STORED.glob("*")), ids=lambda folder: folder.name)

T = np.arange(5.0)
HOOK = [[[0, 0], [1, 2], [2, 2]], [[2, 2], [3, 2], [4, 1], [4, 0]]]
SVG = b"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><!-- a note -->
<path id="edge" stroke="red" d="M1 1L2 1.001L3 1"/><path id="other" stroke="blue" d="M1 5L3 7"/></svg>"""


def line(t, slope, offset):
    return slope * t + offset


def search(**options):
    ring = {"type": "eq", "fun": lambda x: x @ x - 2}
    return cs.minimize(lambda x: x[0] + x[1], bounds=[(-2, 2)] * 2, constraints=ring, **options)


def values():
    """One of each class that a user can get."""
    angle, (x, y) = np.linspace(0, 2 * np.pi, 40, endpoint=False), np.meshgrid(T, T)
    return {
        "minimum": search(minima=1),
        "fit": cs.curve_fit(line, T, 2 * T + 1),
        "fits": cs.fit_many(line, T, [2 * T + 1, 3 - T]),
        "compiled": cs.compile(np.sum, 2),
        "segment": cs.merge(HOOK, 4),
        "path": cs.spline(np.column_stack([np.cos(angle), np.sin(angle)]), 0.01, closed=True),
        "surface": cs.spline(cs.Surface.from_samples(np.stack([x, y, x + y], axis=-1)), 0.01),
        "drawing": cs.simplify(cs.read(io.BytesIO(SVG)), 0.1, format="svg"),
        "device": cs.Device(backend="cuda", index=1, name="A card", is_gpu=True, has_double_precision=True, memory_bytes=2**33),
        "progress": cs.Progress(share=0.5, text="half"),
    }


class PublicUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("curveswarm") or (module == "curveswarm" and name in cs.__all__), (module, name)
        return super().find_class(module, name)


def assert_usable(pickled):
    kept = PublicUnpickler(io.BytesIO(pickled)).load()
    assert all(map(repr, kept.values()))
    assert kept["minimum"].x == pytest.approx([-1, -1], abs=1e-4) and kept["minimum"].minima[0].fun == pytest.approx(-2)
    assert kept["fit"][0] == pytest.approx([2, 1]) and kept["fit"].traced
    assert kept["fits"].parameters == pytest.approx(np.array([[2, 1], [-1, 3]])) and kept["fits"].converged.all()
    assert kept["compiled"]([[1, 2]]) == [3] and kept["compiled"].traced
    assert kept["segment"](1) == pytest.approx([4, 0]) and 0 < kept["segment"].report.errors.max_bound < 1
    assert kept["path"].length() == pytest.approx(2 * np.pi, abs=0.1) and kept["path"].report.distance_bound <= 0.01
    assert kept["path"].closed and kept["path"].spline.degree == 3
    x, y, z = kept["surface"](kept["surface"].u.knots[-1], kept["surface"].v.knots[-1])
    assert (x, y, z) == pytest.approx((4, 4, 8)) and kept["surface"].report.distance_bound <= 0.01
    assert (kept["device"].index, kept["progress"].share) == (1, 0.5)

    # Its paths still know their elements.
    cs.write(replace(kept["drawing"], paths=kept["drawing"].paths[:1]), file := io.BytesIO(), format="svg")
    assert b'<!-- a note -->\n<path id="edge" stroke="red" d="M1 1H3"/>' in file.getvalue()


def test_new_pickles_name_only_what_is_public():
    assert_usable(pickle.dumps(values()))


@each_release
def test_stored_pickles_load(folder):
    assert_usable((folder / "values.pickle").read_bytes())


@each_release
def test_a_stored_search_resumes(folder, tmp_path):
    generations = []
    checkpoint = shutil.copy(folder / "search.checkpoint", tmp_path)
    found = search(checkpoint=checkpoint, callback=lambda intermediate_result: generations.append(intermediate_result.nit))
    assert found.success and found.fun == pytest.approx(-2) and min(generations) >= 3


def stop_early(intermediate_result):
    if intermediate_result.nit >= 3:
        raise StopIteration


if __name__ == "__main__":
    release = STORED / sys.argv[1]
    release.mkdir()
    (release / "values.pickle").write_bytes(pickle.dumps(values(), protocol=4))
    search(checkpoint=release / "search.checkpoint", callback=stop_early)
