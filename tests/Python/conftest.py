"""Tests the installed package if there is one, and otherwise the checkout with its last build."""

import importlib.util
import os
import signal
import sys
from pathlib import Path

import pytest

if importlib.util.find_spec("curveswarm") is None:
    checkout = str(Path(__file__).resolve().parents[2] / "src" / "Python")
    sys.path.insert(0, checkout)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [checkout, os.environ.get("PYTHONPATH")]))

# A shell's background job inherits a Ctrl+C that is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


def require(name, is_present):
    """Skips the test if the thing is absent, unless CURVESWARM_REQUIRE lists it, as CI does."""
    if not is_present:
        assert name not in os.environ.get("CURVESWARM_REQUIRE", "").split(","), f"This machine has no {name}."
        pytest.skip(f"This needs {name}.")


@pytest.fixture(params=["simd", "opencl"])
def backend(request):
    import curveswarm

    if request.param != "simd":
        require(request.param, any(device.backend == request.param for device in curveswarm.devices()))
    return request.param
