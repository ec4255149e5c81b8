"""Our own exceptions and warnings. Every other error is one of Python's."""

import os
import sys
import warnings
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


class CurveSwarmWarning(UserWarning):
    """A reason to doubt a result, or an argument that had no effect."""


class DeviceError(RuntimeError):
    """The back end that was asked for cannot run the job."""


class ToleranceError(ValueError):
    """The tolerance cannot be met."""


def warn(message: str, category: type[Warning] = CurveSwarmWarning) -> None:
    """Warns at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
