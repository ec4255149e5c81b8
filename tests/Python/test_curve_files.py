"""A file that passes through Python has the bytes that the tool would give it."""

import io
import pickle
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from conftest import require

import curveswarm as cs

ROOT = Path(__file__).resolve().parents[2]
TOOL = ROOT / "src/Host/bin/Release/net10.0/curveswarm.dll"

SVG = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><!-- a note --><text>Grüße</text>
<symbol id="unused"><path d="M 0 0 L 1.00001 1 L 2 2.00001 L 4 0"/></symbol>
<g id="Cut" transform="rotate(10)"><rect width="3" height="2" fill="teal"/></g>
<path id="wave" stroke="red" d="M 1 9 C 2 8 3 8 4 8.5 C 5 9 6 10 7 10 L 8.00001 10 L 9 10"/>
<path stroke="blue" stroke-dasharray="1" d="M 1 20 L 2 20.001 L 3 20"/></svg>"""

DXF = "\n".join(
    """0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC 0 SECTION 2 ENTITIES 0 TEXT 8 Notes 1 hello
    0 LINE 8 Cut 62 1 11 1 0 LINE 8 Cut 62 1 10 1.01 11 2 21 0.001 0 CIRCLE 8 Etch 62 5 40 3 0 ENDSEC 0 EOF""".split()
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the examples and those two drawings."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("library"))
    (tmp_path / "icon.svg").write_text(SVG, encoding="utf-8")
    (tmp_path / "part.dxf").write_text(DXF)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def same(document):
    return document


CASES = {
    "convert icon.svg -o out.svg": ({}, same, {}),
    "convert icon.svg --input-units pt --layer Cut -o out.dxf": ({"input_units": "pt", "layers": ["Cut"]}, same, {}),
    "convert icon.svg -o out.json": ({}, same, {}),
    "convert part.dxf -o out.svg": ({}, same, {}),
    "convert part.dxf --join-gap 1mm -o out.dxf": ({"join_gap": "1mm"}, same, {}),
    "convert canopy.json --divisions 3 -o out.stl": ({}, same, {"divisions": 3}),
    "simplify icon.svg --tolerance 0.05 -o out.svg": ({}, lambda it: cs.simplify(it, 0.05, format="svg"), {}),
    "simplify icon.svg --tolerance 0.05 --minify -o out.svg": ({}, lambda it: cs.simplify(it, 0.05, minify=True), {}),
    "simplify swan.svg --tolerance 1 --degree 2 --decimals 0 --keep-extrema --bend-lines --corner-angle 20 -o out.json": (
        {},
        lambda it: cs.simplify(it, 1, degree=2, decimals=0, keep_extrema=True, bend_lines=True, corner_angle=20),
        {},
    ),
    "arcs swan.svg --tolerance 0.05mm --decimals 2 --feed 600 --tool-on M3 -o out.nc": (
        {},
        lambda it: cs.arcs(it, "0.05mm", gcode={"decimals": 2}),
        {"gcode": {"decimals": 2, "feed": 600, "tool_on": "M3"}},
    ),
    "spline part.dxf --tolerance 0.1mm -o out.dxf": ({}, lambda it: cs.spline(it, "0.1mm", format="dxf"), {}),
    "spline canopy.json --tolerance 0.01 --keep-boundaries -o out.json": (
        {},
        lambda it: cs.spline(it, 0.01, keep_boundaries=True),
        {},
    ),
    "spline hook.json --tolerance 0.05 --ends g1 --degree 4 --solver de --seed 3 -o out.json": (
        {},
        lambda it: cs.spline(it, 0.05, ends="g1", degree=4, solver="de", seed=3),
        {},
    ),
    "merge hook.json --degree 5 --solver pso --population 20 --generations 30 --constant c1=1.2 --split arc-length -o out.json": (
        {},
        lambda it: cs.merge(it, 5, solver="pso", population=20, generations=30, constants={"c1": 1.2}, splits="arc-length"),
        {},
    ),
    "reduce papers/ridge7-q1.json --degree 3 --ends g1 --family q-bezier --shape q=0.8 --metric max -o out.json": (
        {},
        lambda it: cs.reduce(it, 3, ends="g1", family="q-bezier", shape={"q": 0.8}, metric="max"),
        {},
    ),
    "reduce canopy.json --degree 3 --degree-v 2 -o out.json": ({}, lambda it: cs.reduce(it, 3, degree_v=2), {}),
}


@pytest.mark.parametrize("command", CASES)
def test_the_tool_writes_the_same_bytes_and_warnings(folder, command, recwarn):
    require("tool", TOOL.exists() and shutil.which("dotnet"))
    _, name, *_, output = command.split()
    told = subprocess.run(["dotnet", TOOL, *command.split()], capture_output=True, text=True, check=True, timeout=100).stderr
    expected = Path(output).read_bytes()
    Path(output).unlink()

    reading, job, writing = CASES[command]
    document = pickle.loads(pickle.dumps(cs.read(name, **reading)))
    Path(name).unlink()
    if "--minify" in command:
        # The tool gives only the warnings of minifying, which reads more.
        recwarn.clear()
    cs.write(pickle.loads(pickle.dumps(job(document))), output, **writing)
    assert Path(output).read_bytes() == expected

    # The tool puts the input's name before more of them.
    def bare(warnings):
        return {warning.removeprefix("warning: ").removeprefix(f"{name}: ") for warning in warnings}

    assert bare(str(each.message) for each in recwarn) == bare(line for line in told.splitlines() if line.startswith("warning: "))


@pytest.mark.filterwarnings("ignore:.*skipped")
def test_filtered_and_edited_paths_go_back_into_their_own_elements(folder):
    drawing = cs.read("icon.svg")
    wave = next(path for path in drawing.paths if path.name == "wave")
    cs.write(replace(drawing, paths=[drawing.paths[0], replace(wave, segments=[[[1, 9], [5, 9]]])]), "icon.svg")
    text = Path("icon.svg").read_text(encoding="utf-8")
    assert '<rect width="3" height="2" fill="teal"/>' in text and "<text>Grüße</text>" in text
    assert '<path id="wave" stroke="red" d="M1 9H5"/>' in text and "20.001" not in text


@pytest.mark.filterwarnings("ignore:.*skipped")
def test_a_path_from_another_file_has_no_place_in_this_one(folder):
    drawing = cs.read("icon.svg")
    with pytest.warns(cs.CurveSwarmWarning, match="no longer match"):
        cs.write(replace(drawing, paths=[replace(cs.read("swan.svg").paths[0], layer="Cut")]), "out.svg")


def test_the_input_is_not_replaced_by_less(folder):
    table = "x,y,speed\n0,0,1\n1,1,2\n"
    Path("log.csv").write_text(table)
    with pytest.warns(cs.CurveSwarmWarning, match="speed"):
        document = cs.read(folder / "log.csv")
    with pytest.raises(ValueError, match="would be lost"):
        cs.write(document, "log.csv")
    assert Path("log.csv").read_text() == table


def test_arrays_go_to_and_from_streams():
    stream = io.BytesIO()
    cs.write([[0, 0], [1, 2], [3, 2]], stream, format="csv")
    document = cs.read(io.BytesIO(stream.getvalue()))
    assert document.paths[0].controls.tolist() == [[0, 0], [1, 2], [3, 2]]
    assert repr(document) == "<CurveDocument: 1 path of 2 segments>"


@pytest.mark.parametrize(
    ("job", "error", "words"),
    [
        (lambda: cs.read("none.svg"), FileNotFoundError, "none.svg"),
        (lambda: cs.read("hook.json", format="dxf"), ValueError, "hook.json: "),
        (lambda: cs.read("hook.json", input_units="yards"), ValueError, "unit 'yards'"),
        (lambda: cs.read(io.StringIO("0,0")), TypeError, "binary"),
        (lambda: cs.write(cs.read("hook.json"), "none/out.json"), FileNotFoundError, "folder does not exist"),
        (lambda: cs.write(cs.read("hook.json"), "out.pdf"), ValueError, "extension 'pdf'"),
        (lambda: cs.write(cs.read("hook.json"), "out.nc", centre_lines=True), ValueError, "'arcs'"),
        (lambda: cs.write(cs.read("hook.json"), "out.svg", gcode={"feed": 1}), ValueError, "only to G-code"),
        (lambda: cs.write(cs.read("hook.json"), "out.nc", gcode={"speed": 1}), TypeError, "no option 'speed'"),
        (lambda: cs.write("out.json", cs.read("hook.json")), TypeError, "curves come first"),
    ],
)
def test_bad_files_and_options_are_refused(folder, job, error, words):
    with pytest.raises(error, match=words):
        job()
    assert not list(folder.glob("out.*"))
