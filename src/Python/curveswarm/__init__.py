"""Fast minimisation, model fitting and curve approximation. The engine starts when it is first used."""

import importlib as _importlib
from typing import Any as _Any

from ._compile import Compiled, compile
from ._curve_fit import CurveFitResult, curve_fit
from ._curves.documents import CurveDocument, read, write
from ._curves.jobs import arcs, merge, reduce, simplify, spline
from ._curves.paths import BSpline, CurvePath, Segment
from ._curves.reports import FitErrors, FitReport, PathReport, SurfaceReport
from ._curves.surfaces import Surface, SurfaceBasis
from ._errors import CurveSwarmWarning, DeviceError, ToleranceError
from ._fit_many import FitManyResult, fit_many
from ._machine import Device, devices
from ._minimize import OptimizeResult, minimize
from ._progress import Progress

__all__ = [
    "BSpline",
    "Compiled",
    "CurveDocument",
    "CurveFitResult",
    "CurvePath",
    "CurveSwarmWarning",
    "Device",
    "DeviceError",
    "FitErrors",
    "FitManyResult",
    "FitReport",
    "OptimizeResult",
    "PathReport",
    "Progress",
    "Segment",
    "Surface",
    "SurfaceBasis",
    "SurfaceReport",
    "ToleranceError",
    "arcs",
    "compile",
    "curve_fit",
    "devices",
    "fit_many",
    "merge",
    "minimize",
    "read",
    "reduce",
    "simplify",
    "spline",
    "write",
]

# Pickles and tracebacks then name this package, and not a private module that may move.
for _name in __all__:
    globals()[_name].__module__ = __name__


def __getattr__(name: str) -> _Any:
    """SciPy's own classes, for programs that import them beside `minimize` and `curve_fit`."""
    if name in ("Bounds", "LinearConstraint", "NonlinearConstraint", "OptimizeWarning"):
        return getattr(_importlib.import_module("scipy.optimize"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
