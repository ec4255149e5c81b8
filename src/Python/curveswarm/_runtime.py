"""Starts the .NET runtime that the wheel holds, and finds the functions of Bridge/Abi/Exports.cs."""

import ctypes
import os
import sys
import threading
from ctypes import POINTER, c_char_p, c_int, c_int64, c_void_p
from typing import Any

_HERE = os.path.dirname(os.path.abspath(__file__))
_LIBRARY = {"win32": "coreclr.dll", "darwin": "libcoreclr.dylib"}.get(sys.platform, "libcoreclr.so")


class Runtime:
    """The engine's C functions. Each releases the GIL."""

    def __init__(self) -> None:
        self.process = os.getpid()
        folders = _folders()
        self._library = ctypes.CDLL(os.path.join(folders[-1], _LIBRARY))
        self._host, self._domain = c_void_p(), ctypes.c_uint()
        self._initialize(folders)
        self.start = self._export(b"Start", c_int, c_int64, c_char_p, c_int64, c_int)
        self.poll = self._export(b"Poll", c_int64, c_int64, c_char_p, c_int64, POINTER(c_void_p))
        self.stop = self._export(b"Stop", c_int, c_int64)

    def _initialize(self, folders: list[str]) -> None:
        assemblies = [os.path.join(folder, name) for folder in folders for name in os.listdir(folder) if name.endswith(".dll")]
        settings = {
            "TRUSTED_PLATFORM_ASSEMBLIES": os.pathsep.join(assemblies),
            "NATIVE_DLL_SEARCH_DIRECTORIES": os.pathsep.join(folders),
            "System.Globalization.Invariant": "true",
            "System.Runtime.TieredPGO": "false",
            "System.GC.Concurrent": "false",
            **_heap_limit(),
        }
        texts = c_char_p * len(settings)
        keys, values = texts(*map(os.fsencode, settings)), texts(*map(os.fsencode, settings.values()))

        # Only the environment can stop the runtime from opening pipes for a debugger. Child processes must not inherit that.
        quiet = "DOTNET_EnableDiagnostics"
        was_set = quiet in os.environ
        os.environ.setdefault(quiet, "0")
        try:
            host, domain = ctypes.byref(self._host), ctypes.byref(self._domain)
            _check(self._library.coreclr_initialize(os.fsencode(_HERE), b"curveswarm", len(keys), keys, values, host, domain))
        finally:
            if not was_set:
                del os.environ[quiet]

    def _export(self, name: bytes, *signature: Any) -> Any:
        address = c_void_p()
        owner = b"CurveSwarm.Python", b"CurveSwarm.Python.Exports"
        _check(self._library.coreclr_create_delegate(self._host, self._domain, *owner, name, ctypes.byref(address)))
        return ctypes.cast(address, ctypes.CFUNCTYPE(*signature))


_started: Runtime | None = None
_starting = threading.Lock()


def runtime() -> Runtime:
    """Starts it if need be."""
    global _started
    if _started is None:
        with _starting:
            _started = _started or Runtime()
    if _started.process != os.getpid():
        raise RuntimeError(
            "curveswarm was used before this process was forked, and its threads do not survive that. "
            'Start workers with multiprocessing.get_context("spawn").'
        )
    return _started


def _folders() -> list[str]:
    """Where the assemblies are. The last holds the runtime."""
    bundled = os.path.join(_HERE, "runtime")
    if os.path.isdir(bundled):
        return [bundled]

    # A checkout uses the last build, on the SDK's own runtime.
    import glob
    import shutil

    built = os.path.join(os.path.dirname(_HERE), "Bridge", "bin", "Release", "net10.0")
    sdk = os.path.dirname(os.path.realpath(shutil.which("dotnet") or "."))
    shared = glob.glob(os.path.join(glob.escape(sdk), "shared", "Microsoft.NETCore.App", "10.*"))
    if not (shared and os.path.isdir(built)):
        raise RuntimeError("The engine is not built. Install this folder with pip, or run: dotnet build -c Release")
    return [built, max(shared)]


def _heap_limit() -> dict[str, str]:
    """The collector reserves far more addresses than `ulimit -v` allows, unless it is given a limit."""
    if sys.platform != "win32":
        import resource

        addresses, _ = resource.getrlimit(resource.RLIMIT_AS)
        if addresses != resource.RLIM_INFINITY:
            return {"System.GC.HeapHardLimit": str(addresses // 8), "System.GC.RegionRange": str(addresses // 4)}
    return {}


def _check(status: int) -> None:
    if status != 0:
        raise RuntimeError(f"The engine did not start (status {status & 0xFFFFFFFF:#x}). Is memory limited, as by ulimit -v?")
