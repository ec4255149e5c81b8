"""Our own exceptions and warnings. Every other error is one of Python's."""

import os
import sys
import warnings
from functools import cache
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


class CurveSwarmWarning(UserWarning):
    """A reason to doubt a result, or an argument that had no effect."""


class DeviceError(RuntimeError):
    """The back end that was asked for cannot run the job."""


class ToleranceError(ValueError):
    """The tolerance cannot be met."""


def warn(message: str) -> None:
    """Warns at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    theirs = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", None)
    warnings.warn(message, CurveSwarmWarning if theirs is None else _also(theirs), stacklevel=level)


def warn_unused(**arguments: object) -> None:
    """Of each of SciPy's arguments that is not None."""
    if names := [name for name, value in arguments.items() if value is not None]:
        warn(f"{', '.join(names)} had no effect: the engine finds its own derivatives, steps and tolerances.")


@cache
def _also(theirs: type[Warning]) -> type[Warning]:
    """So that a program's filters for SciPy's warnings hold for ours."""
    return type(CurveSwarmWarning.__name__, (CurveSwarmWarning, theirs), {})
