"""What was measured and proven about a result. Lengths are in the units of the curves."""

from dataclasses import dataclass

from .records import Record, fields_of, figures_of


@dataclass(frozen=True, kw_only=True)
class FitErrors:
    """The gap between input and result: its total square, root mean square, total and largest, and a proven bound on that."""

    squared: float
    rms: float
    relative: float
    l1: float
    max: float
    max_bound: float


@dataclass(frozen=True, kw_only=True)
class FitReport:
    """From `merge` or `reduce`. If `solver` ends in " by distance", the errors are between nearest points."""

    errors: FitErrors
    splits: tuple[float, ...]
    solver: str
    backend: str
    seed: int
    evaluations: int
    proven_optimal: bool

    @staticmethod
    def _from_record(record: Record) -> "FitReport":
        parts: Record = {"errors": FitErrors(**figures_of(record["errors"])), "splits": tuple(record["splits"])}
        return FitReport(**fields_of(record) | parts)


@dataclass(frozen=True, kw_only=True)
class PathReport:
    """From `spline`, `simplify` or `arcs`. No point of the result or of the input is further than the bound from the other."""

    segments_before: int
    distance_bound: float


@dataclass(frozen=True, kw_only=True)
class SurfaceReport:
    """From `spline` or `reduce`. No point of the result or of the input is further than the bound from the other."""

    distance_bound: float
