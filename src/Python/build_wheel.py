"""The build back end (PEP 517): publishes the bridge with a .NET runtime, and packs that with the package. It needs only the SDK.

`pip wheel src/Python --config-settings runtime=linux-arm64` builds for another platform.
"""

import base64
import hashlib
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# The oldest systems that .NET 10 runs on.
PLATFORM_TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}

# The launcher, and what only debuggers, tracers and other collectors load.
UNUSED = re.compile(
    r"CurveSwarm\.Python(\.exe)?$|.*\.(json|pdb|xml)$|createdump|Microsoft\.DiaSymReader"
    r"|(lib)?(mscord|host|clrgc|coreclrtraceptprovider|System\.Globalization\.Native)"
)


class UnsupportedOperation(Exception):
    """What PEP 517 has a back end raise if it cannot make a source distribution."""


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    raise UnsupportedOperation("The source is the whole repository. Install from its git URL, with #subdirectory=src/Python.")


def build_wheel(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    runtime = (config_settings or {}).get("runtime") or _this_runtime()
    if runtime not in PLATFORM_TAGS:
        raise SystemExit(f"curveswarm builds for {', '.join(PLATFORM_TAGS)}, but not for {runtime}.")
    version = re.findall("<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0]
    tag, info = f"py3-none-{PLATFORM_TAGS[runtime]}", f"curveswarm-{version}.dist-info"

    sources = [*HERE.glob("curveswarm/**/*.py"), HERE / "curveswarm/py.typed"]
    files = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in sorted(sources)}
    files |= {f"curveswarm/runtime/{name}": content for name, content in _publish(runtime).items()}
    files[f"{info}/licenses/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = _metadata(version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: curveswarm\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/RECORD"] = "".join([*map(_record, files, files.values()), f"{info}/RECORD,,\n"]).encode()

    name = f"curveswarm-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def _this_runtime() -> str:
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    return system + "-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)


def _publish(runtime: str) -> dict[str, bytes]:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building curveswarm needs the .NET 10 SDK, and dotnet is not on the path. The wheel will not need it.")
    with tempfile.TemporaryDirectory() as folder:
        options = ["-c", "Release", "-r", runtime, "-o", folder, "-p:RunAnalyzers=false", "--disable-build-servers"]
        subprocess.run([dotnet, "publish", HERE / "Bridge", *options], cwd=ROOT, check=True)
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir()) if not UNUSED.match(path.name)}


def _metadata(version: str) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.4",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License-Expression: {project['license']}",
        "License-File: LICENSE",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {each}" for each in project["dependencies"]),
    ]
    return "\n".join(lines) + "\n"


def _record(path: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n"
