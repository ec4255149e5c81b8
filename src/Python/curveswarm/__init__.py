"""Fast minimisation, model fitting and curve approximation. The engine starts when it is first used."""

from ._curves.documents import CurveDocument, read, write
from ._curves.jobs import arcs, merge, reduce, simplify, spline
from ._curves.paths import BSpline, CurvePath, Segment
from ._curves.reports import FitErrors, FitReport, PathReport, SurfaceReport
from ._curves.surfaces import Surface, SurfaceBasis
from ._errors import CurveSwarmWarning, DeviceError, ToleranceError
from ._machine import Device, devices
from ._progress import Progress

__all__ = [
    "BSpline",
    "CurveDocument",
    "CurvePath",
    "CurveSwarmWarning",
    "Device",
    "DeviceError",
    "FitErrors",
    "FitReport",
    "PathReport",
    "Progress",
    "Segment",
    "Surface",
    "SurfaceBasis",
    "SurfaceReport",
    "ToleranceError",
    "arcs",
    "devices",
    "merge",
    "read",
    "reduce",
    "simplify",
    "spline",
    "write",
]
