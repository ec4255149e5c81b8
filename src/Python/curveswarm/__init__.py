"""Fast minimisation, model fitting and curve approximation. The engine starts when it is first used."""

from ._errors import CurveSwarmWarning, DeviceError, ToleranceError
from ._machine import Device, devices
from ._progress import Progress

__all__ = [
    "CurveSwarmWarning",
    "Device",
    "DeviceError",
    "Progress",
    "ToleranceError",
    "devices",
]
