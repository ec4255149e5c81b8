"""The keyword arguments of the jobs on curves. They have the names of the C# library's options, and the same defaults."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

from .._machine import Backend, Precision
from .._progress import ProgressOption

Length = float | str
"""A number in the units of the curves, or text with a unit of its own, such as "0.01mm"."""


class GCodeOptions(TypedDict, total=False):
    inches: bool
    feed: float
    decimals: int
    max_radius: float
    tool_on: str
    tool_off: str
    keep_order: bool


class JobOptions(TypedDict, total=False):
    format: str
    gcode: GCodeOptions
    threads: int
    progress: ProgressOption


class SwarmOptions(JobOptions, total=False):
    solver: str
    population: int
    generations: int
    seed: int


class FitOptions(SwarmOptions, total=False):
    tolerance: Length
    family: str
    shape: Mapping[str, float]
    free_shape: bool
    ends: Literal["none", "c0", "g1", "c1", "g2", "c2"]
    metric: Literal["squared", "l1", "max", "distance"]
    enclose: bool
    coordinates: str
    constants: Mapping[str, float]
    max_evaluations: int
    time_limit: float
    target: float
    stagnation: int
    islands: int
    checkpoint: str | PathLike[str]
    backend: Backend
    device: int
    precision: Precision


class MergeOptions(FitOptions, total=False):
    splits: Literal["free", "arc-length"] | ArrayLike


class ReduceOptions(FitOptions, total=False):
    degree_v: int


class SplineOptions(SwarmOptions, total=False):
    controls: int
    closed: bool
    degree: int
    continuity: Literal["c1", "c2"]
    ends: Literal["c0", "g1", "g2"]
    corner_angle: float
    keep_boundaries: bool
    centre_lines: bool


class ArcOptions(JobOptions, total=False):
    corner_angle: float
    bend_lines: bool
    keep_extrema: bool
    decimals: int


class SimplifyOptions(ArcOptions, total=False):
    degree: int
    minify: bool


def check_names(owner: str, given: Mapping[str, Any], kind: Any) -> None:
    """Refuses a name that the class of options lacks."""
    if not isinstance(given, Mapping):
        raise TypeError(f"{owner} must be a dictionary.")
    known = sorted(kind.__optional_keys__)
    for name in given:
        if name not in known:
            raise TypeError(f"{owner} has no option {name!r}. It has {', '.join(known)}.")
    if given.get("gcode") is not None:
        check_names("gcode", given["gcode"], GCodeOptions)
