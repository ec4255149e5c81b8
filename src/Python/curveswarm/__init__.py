"""Fast minimisation, model fitting and curve approximation. The engine starts when it is first used."""

import importlib
from typing import Any

from ._compile import Compiled, compile
from ._curve_fit import Fit, curve_fit
from ._curves.documents import CurveDocument, read, write
from ._curves.jobs import arcs, merge, reduce, simplify, spline
from ._curves.paths import BSpline, CurvePath, Segment
from ._curves.reports import FitErrors, FitReport, PathReport, SurfaceReport
from ._curves.surfaces import Surface, SurfaceBasis
from ._errors import CurveSwarmWarning, DeviceError, ToleranceError
from ._fit_many import Fits, fit_many
from ._machine import Device, devices
from ._minimize import OptimizeResult, minimize
from ._progress import Progress

__all__ = [
    "BSpline",
    "Compiled",
    "CurveDocument",
    "CurvePath",
    "CurveSwarmWarning",
    "Device",
    "DeviceError",
    "Fit",
    "FitErrors",
    "FitReport",
    "Fits",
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


def __getattr__(name: str) -> Any:
    """SciPy's own classes, for programs that import them beside `minimize` and `curve_fit`."""
    if name in ("Bounds", "LinearConstraint", "NonlinearConstraint", "OptimizeWarning"):
        return getattr(importlib.import_module("scipy.optimize"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
