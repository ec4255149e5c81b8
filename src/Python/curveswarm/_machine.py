"""What this machine has to run on."""

from dataclasses import dataclass
from typing import Literal

from ._bridge import call

Backend = Literal["auto", "simd", "cuda", "opencl", "ilgpu-cpu"]
Precision = Literal["double", "single"]


@dataclass(frozen=True, kw_only=True)
class Device:
    """A device. To use it, pass its `backend`, and its `index` as `device`."""

    backend: str
    index: int
    name: str
    is_gpu: bool
    has_double_precision: bool
    memory_bytes: int


def devices() -> list[Device]:
    """The CPU and the devices that can run a traced function."""
    return [Device(**each) for each in call("Machine.ListDevices")]
