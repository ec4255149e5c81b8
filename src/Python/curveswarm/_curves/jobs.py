"""merge, reduce, spline, simplify and arcs.

Each gives a document for a document or a list of paths, a path for a path, and a surface for a surface.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar, Unpack, overload

from numpy.typing import ArrayLike

from .._bridge import call
from .._progress import reporter
from .._wire import floats
from .documents import CurveDocument, as_document
from .options import ArcOptions, Length, MergeOptions, ReduceOptions, SimplifyOptions, SplineOptions, check_names
from .paths import BSpline, CurvePath, Segment, samples
from .surfaces import Surface

_Paths = TypeVar("_Paths", CurveDocument, CurvePath)
_Shapes = TypeVar("_Shapes", CurveDocument, CurvePath, Surface)
_Chain = Segment | BSpline | Sequence[Segment | BSpline] | ArrayLike


@overload
def merge(curves: _Paths, degree: int | None = None, **options: Unpack[MergeOptions]) -> _Paths: ...
@overload
def merge(curves: _Chain, degree: int | None = None, **options: Unpack[MergeOptions]) -> Segment: ...
def merge(curves: Any, degree: int | None = None, **options: Unpack[MergeOptions]) -> Any:
    """Approximates each path by one segment, which has a `report`. A list of segments, or of their controls, gives a Segment.

    splits  Where the input's joints fall on the result: "free", "arc-length", or numbers from 0 to 1.

    `reduce` describes the other options.
    """
    check_names("merge", options, MergeOptions)
    if getattr(curves, "ndim", None) == 2:
        raise ValueError("merge takes the controls of several segments. For those of one use reduce, and for samples spline.")
    splits = options.get("splits")
    if splits is not None and not isinstance(splits, str):
        options["splits"] = floats(splits, "splits")
    result = _run("Merge", curves if as_document(curves) else CurvePath(curves), degree=degree, **options)
    return result.segments[0] if isinstance(result, CurvePath) and not isinstance(curves, CurvePath) else result


@overload
def reduce(curves: _Shapes, degree: int | None = None, **options: Unpack[ReduceOptions]) -> _Shapes: ...
@overload
def reduce(curves: Segment | ArrayLike, degree: int | None = None, **options: Unpack[ReduceOptions]) -> Segment: ...
@overload
def reduce(curves: BSpline, degree: int | None = None, **options: Unpack[ReduceOptions]) -> CurvePath: ...
def reduce(curves: Any, degree: int | None = None, **options: Unpack[ReduceOptions]) -> Any:
    """Approximates each segment or surface by one of lower degree, which has a `report`. An array holds a segment's controls.

    tolerance   In place of a degree: raises that until the result is proven to be within this distance.
    ends        What is kept of the ends: none, c0 (the default), g1, c1, g2 or c2.
    metric      The error to minimise: squared (the default), l1, max or distance.
    family      That of the result. shape fixes its parameters by name, and free_shape searches the rest.
    enclose     The result's radii are proven to cover the input.
    degree_v    A surface's degree in its second direction.
    solver      auto (the default), exact, or an optimizer. Only an optimizer uses population, generations, constants,
                coordinates, max_evaluations, time_limit, target, stagnation, islands and checkpoint.

    It also takes seed, backend, device, precision and threads, and like `simplify` format and progress.
    """
    check_names("reduce", options, ReduceOptions)
    curves = curves if as_document(curves) else Segment(curves)
    result = _run("Reduce", curves, degree=degree, **options)
    return result.segments[0] if isinstance(curves, Segment) else result


@overload
def spline(curves: _Shapes, tolerance: Length | None = None, **options: Unpack[SplineOptions]) -> _Shapes: ...
@overload
def spline(curves: _Chain, tolerance: Length | None = None, **options: Unpack[SplineOptions]) -> CurvePath: ...
def spline(curves: Any, tolerance: Length | None = None, **options: Unpack[SplineOptions]) -> Any:
    """Replaces each path or surface by one B-spline with few controls, within a proven distance. An array holds samples.

    controls         In place of a tolerance: this many distinct controls for each path.
    closed           Joins the end of each open path to its start.
    degree           From 2 to 9; by default 3.
    continuity       The least, away from corners: c2 (the default) or c1.
    ends             What is kept of the ends: c0 (the default), g1 or g2.
    keep_boundaries  Fits each edge of a surface by itself, so that neighbours still meet.
    solver           An optimizer that also searches where the knots go, with population, generations and seed.

    Like `simplify` it takes corner_angle, format, threads and progress, and like `write` centre_lines.
    """
    check_names("spline", options, SplineOptions)
    if tolerance is None and options.get("controls") is None:
        raise TypeError("spline needs a tolerance, or else controls.")
    if getattr(curves, "ndim", None) == 3:
        raise ValueError("For a grid of points, give Surface.from_samples(grid).")
    return _run("Spline", curves, tolerance=tolerance, **options)


@overload
def simplify(curves: _Paths, tolerance: Length, **options: Unpack[SimplifyOptions]) -> _Paths: ...
@overload
def simplify(curves: _Chain, tolerance: Length, **options: Unpack[SimplifyOptions]) -> CurvePath: ...
def simplify(curves: Any, tolerance: Length, **options: Unpack[SimplifyOptions]) -> Any:
    """Redraws each path with few lines and Bézier segments, within a proven distance. An array holds samples.

    degree        The highest: 1 for polylines; by default 3.
    corner_angle  A join that turns by more degrees than this stays a corner; by default 10.
    bend_lines    Curves may take in the lines that run smoothly into them.
    keep_extrema  Puts joints where curves turn back in x or y.
    decimals      Every coordinate has at most so many.
    minify        For a drawing just as it was read from SVG: aims at the size of the file.
    format        That in which the result will be written, with gcode as for `write`. The tolerance then holds for the
                  numbers in that file, and a shape that its SVG or DXF drawing could not take is left as it was.
    threads       By default, all.
    progress      True shows it on stderr. A function is called with each Progress.
    """
    check_names("simplify", options, SimplifyOptions)
    return _run("Simplify", curves, tolerance=tolerance, **options)


@overload
def arcs(curves: _Paths, tolerance: Length, **options: Unpack[ArcOptions]) -> _Paths: ...
@overload
def arcs(curves: _Chain, tolerance: Length, **options: Unpack[ArcOptions]) -> CurvePath: ...
def arcs(curves: Any, tolerance: Length, **options: Unpack[ArcOptions]) -> Any:
    """Redraws each path with few lines and circular arcs, as G-code needs. The options are those of `simplify`."""
    check_names("arcs", options, ArcOptions)
    return _run("Arcs", curves, tolerance=tolerance, **options)


def _run(job: str, curves: Any, **options: Any) -> Any:
    if isinstance(curves, Surface) and job not in ("Reduce", "Spline"):
        raise TypeError(f"{job.lower()} works on paths. For a surface, use spline or reduce.")
    document = as_document(curves)
    given = document._for_engine() if document else samples(curves)
    with reporter(options.pop("progress", False)) as progress:
        reply = call(f"Curves.{job}", document=given, progress=progress, **options)
    if document is None:
        return CurveDocument()._with_reply(reply, [None]).paths[0]

    if document._source and "svg" in reply:
        # Symbols that nothing uses follow the drawing's own paths in the reply. They get no place, and stay in the new text.
        small = replace(document, _source=document._source | {"content": reply["svg"]})
        small = small._with_reply(reply, small._places(len(document.paths)))
        return replace(small, millimetres_per_unit=document.millimetres_per_unit)

    result = document._with_reply(reply, [path._place for path in document.paths])
    if isinstance(curves, CurveDocument) or (isinstance(curves, (list, tuple)) and isinstance(curves[0], CurvePath)):
        return result
    return result.surfaces[0] if isinstance(curves, Surface) else result.paths[0]
