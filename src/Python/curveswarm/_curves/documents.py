"""Documents, and their files."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, BinaryIO

from numpy.typing import ArrayLike

from .._bridge import call
from .options import GCodeOptions, JobOptions, Length, check_names
from .paths import BSpline, CurvePath, Place, Segment, samples
from .records import Record, curve_file
from .surfaces import Surface

File = str | os.PathLike[str] | BinaryIO

# The engine refuses a file that is longer, so an endless one need not be read to its end.
_MOST_BYTES, _BLOCK_BYTES = 1 << 30, 1 << 22


@dataclass(frozen=True, eq=False, repr=False)
class CurveDocument:
    """The contents of a file. It remembers the file, so an SVG or DXF drawing is written back with all that was not changed.

    Edit it with `dataclasses.replace`, as in `replace(drawing, paths=[path for path in drawing.paths if path.closed])`.
    `tolerance` is what it was simplified to, or 0.
    """

    paths: Sequence[CurvePath] = ()
    surfaces: Sequence[Surface] = ()
    _: KW_ONLY
    millimetres_per_unit: float | None = None
    y_down: bool = False
    tolerance: float = 0.0

    # The file's bytes with the options that they were read by, from which the engine gets back all that is not a curve.
    _source: Record | None = None
    _source_path: str | None = None

    def __post_init__(self) -> None:
        for name, kind in ("paths", CurvePath), ("surfaces", Surface):
            object.__setattr__(self, name, items := tuple(getattr(self, name)))
            if not all(isinstance(item, kind) for item in items):
                raise TypeError(f"Each of a document's {name} must be a {kind.__name__}.")

    def __repr__(self) -> str:
        segments = sum(len(path.segments) for path in self.paths)
        facts = [f"{_count(len(self.paths), 'path')} of {_count(segments, 'segment')}"] if self.paths or not self.surfaces else []
        facts += [_count(len(self.surfaces), "surface")] if self.surfaces else []
        reports = [each.report for each in self.paths] + [each.report for each in self.surfaces]
        if reports and all(reports):
            facts.append(f"within {max(report.distance_bound for report in reports if report):.4g}")
        return f"<CurveDocument: {', '.join(facts)}>"

    def _source_key(self) -> bytes:
        """The same for two readings that give the same paths. Pickles hold it, so it must not change."""
        options = dict(self._source or {})
        content = options.pop("content", b"")
        return hashlib.sha256(content).digest() + hashlib.sha256(json.dumps(options, default=str).encode()).digest()

    def _places(self, count: int) -> list[Place]:
        key = self._source_key()
        return [(key, index) for index in range(count)]

    def _came_from(self, path: str) -> bool:
        source = self._source_path
        return source is not None and os.path.exists(source) and os.path.exists(path) and os.path.samefile(source, path)

    def _with_reply(self, reply: Record, places: Sequence[Place | None]) -> "CurveDocument":
        """The engine's curves in place of its own, with a path for each of the places."""
        record = json.loads(reply["curves"])
        return replace(
            self,
            paths=list(map(CurvePath._from_record, record["paths"], reply["colours"], places)),
            surfaces=[Surface._from_record(each) for each in record.get("surfaces", [])],
            millimetres_per_unit=record.get("millimetresPerUnit"),
            y_down=record.get("yDown", False),
            tolerance=reply["tolerance"],
        )

    def _for_engine(self) -> Record:
        key = self._source_key()
        return {
            "curves": curve_file(
                paths=self.paths, surfaces=self.surfaces, millimetresPerUnit=self.millimetres_per_unit, yDown=self.y_down
            ),
            "colours": [path.colour for path in self.paths],
            "places": [path._place[1] if path._place and path._place[0] == key else None for path in self.paths],
            "tolerance": self.tolerance,
            "source": self._source,
        }


Curves = CurveDocument | CurvePath | Segment | BSpline | Surface


def read(
    file: File,
    *,
    format: str | None = None,
    layers: Iterable[str] | None = None,
    input_units: str | None = None,
    polyline: bool = False,
    join_gap: Length | None = None,
    hatches: bool = False,
) -> CurveDocument:
    """Reads SVG, DXF, STEP, a curve file or a table of points, from a path or a binary stream.

    format       By default the extension tells, or else the contents.
    layers       Reads only these, even if they are hidden.
    input_units  mm, cm, m, um, inch, ft, pt or px, whatever the file says.
    polyline     The rows of a table are vertices, and not samples of a smooth curve.
    join_gap     DXF entities whose ends are this close are chained into one path.
    hatches      The boundaries of DXF hatches are read too.
    """
    if isinstance(file, (str, os.PathLike)):
        name, path = os.fsdecode(file), os.path.abspath(file)
        with open(file, "rb") as stream:
            content = _content(stream)
    else:
        name, path, content = str(getattr(file, "name", "the stream")), None, _content(file)
    reading = {
        "content": content,
        "name": name.encode(errors="replace").decode(),
        "format": format,
        "layers": None if layers is None else [layers] if isinstance(layers, str) else list(layers),
        "input_units": input_units or None,
        "polyline": polyline,
        "join_gap": join_gap,
        "hatches": hatches,
    }
    empty, reply = CurveDocument(_source=reading, _source_path=path), call("Documents.Read", source=reading)
    return empty._with_reply(reply, empty._places(len(reply["colours"])))


def write(
    curves: Curves | Sequence[CurvePath] | ArrayLike,
    file: File,
    *,
    format: str | None = None,
    centre_lines: bool = False,
    gcode: GCodeOptions | None = None,
    divisions: int | None = None,
) -> None:
    """Writes a file, whole or not at all, or to a binary stream. Curves are never approximated to suit a format.

    An array is written as the polyline through its rows. The file that a document was read from is not replaced if something
    of it would be lost.

    format        json, svg, dxf, step, csv, gcode, obj or stl. By default the extension tells; a stream gets json.
    centre_lines  Drops radii that the format cannot hold.
    gcode         A dictionary of any of inches, feed, decimals, max_radius, tool_on, tool_off and keep_order.
    divisions     For OBJ and STL, the cells along each direction of a surface.
    """
    options = {"format": format, "gcode": gcode}
    check_names("write", options, JobOptions)
    path = os.fsdecode(file) if isinstance(file, (str, os.PathLike)) else None
    if path is None and not hasattr(file, "write"):
        raise TypeError(f"file must be a path or a binary stream, not a {type(file).__name__}. The curves come first.")
    document = as_document(curves)
    content = call(
        "Documents.Write",
        document=document._for_engine() if document else samples(curves),  # type: ignore[arg-type]
        file=path,
        is_source=bool(path and document and document._came_from(path)),
        centre_lines=centre_lines,
        divisions=divisions,
        **options,
    )
    if not isinstance(file, (str, os.PathLike)):
        file.write(content)


def as_document(curves: Any) -> CurveDocument | None:
    """None if they are none of our values, and so may be an array."""
    if isinstance(curves, (str, bytes, os.PathLike)):
        raise TypeError("Give curves or an array here. To get those from a file, use read.")
    if isinstance(curves, CurveDocument):
        return curves
    if isinstance(curves, Surface):
        return CurveDocument(surfaces=[curves])
    if isinstance(curves, (CurvePath, Segment, BSpline)):
        return CurveDocument([curves.to_path()])
    if isinstance(curves, (list, tuple)) and any(isinstance(each, CurvePath) for each in curves):
        return CurveDocument(curves)
    if isinstance(curves, (list, tuple)) and any(isinstance(each, (Segment, BSpline)) for each in curves):
        return CurveDocument([CurvePath(curves)])
    return None


def _content(stream: BinaryIO) -> bytes:
    if not hasattr(stream, "read") or not isinstance(stream.read(0), bytes):
        raise TypeError("file must be a path or a binary stream.")
    content = bytearray()
    while len(content) <= _MOST_BYTES and (block := stream.read(_BLOCK_BYTES)):
        content += block
    return bytes(content)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
