"""It behaves as a Python library should."""

import importlib.util
import os
import pickle
import shutil
import signal
import subprocess
import sys
import textwrap
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import require

import curveswarm

T = np.linspace(0, 1, 9)
BOX = [(-4, 6)] * 4


def ripples(x):
    return np.sum(x**2 - 10 * np.cos(2 * np.pi * x))


def line(t, slope, offset):
    return slope * t + offset


def run(program, *launcher):
    program = "import numpy as np, curveswarm\n" + textwrap.dedent(program)
    done = subprocess.run([*launcher, sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_importing_starts_no_runtime_and_no_scipy():
    assert run("import sys; print(curveswarm._runtime._started, 'scipy' in sys.modules)").split() == ["None", "False"]


def test_results_pickle_and_print():
    found, fits = curveswarm.minimize(ripples, bounds=BOX), curveswarm.fit_many(line, T, [T, 2 * T])
    for result in (found, fits, curveswarm.curve_fit(line, T, T), curveswarm.compile(ripples, 4)):
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result) and copy.traced
    assert "success: True" in repr(found) and "standard_errors" in repr(fits)


@pytest.mark.parametrize("job", [lambda f: curveswarm.minimize(f, bounds=BOX), lambda f: curveswarm.curve_fit(f, T, T, [3])])
def test_an_exception_arrives_with_its_traceback(job):
    calls = 0

    def fails(x, *parameters):
        nonlocal calls
        calls += 1
        if calls > 3:
            raise KeyError("mine")
        return float(parameters[0]) * x if parameters else float(x[0])

    with pytest.raises(KeyError, match="mine") as caught:
        job(fails)
    assert calls == 4 and traceback.extract_tb(caught.tb)[-1].name == "fails"


@pytest.mark.parametrize("trace", [True, False])
def test_ctrl_c_stops_a_search_while_other_threads_run(trace):
    # The timer needs the GIL to send its signal.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        curveswarm.minimize(ripples, bounds=BOX, time_limit=100, trace=trace)
    assert time.monotonic() - began < 50
    assert curveswarm.minimize(ripples, bounds=BOX).success


def test_calls_may_be_side_by_side_or_nested():
    def slope(scale):
        return curveswarm.curve_fit(line, T, scale * T)[0][0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(slope, range(1, 41))) == pytest.approx(range(1, 41))
    nested = curveswarm.minimize(lambda x: (slope(float(x[0])) - 2) ** 2, [1], bounds=[(0.5, 5)], max_evaluations=100)
    assert nested.x == pytest.approx([2], abs=1e-3)


def test_progress_is_shown_or_passed_on(capsys):
    curveswarm.minimize(ripples, bounds=BOX, progress=True)
    assert "evaluations, best" in capsys.readouterr().err
    seen = []
    curveswarm.fit_many(line, T, np.outer(range(1, 600), T), progress=seen.append)
    assert seen[-1].share == 1


def test_a_missing_device_is_a_device_error():
    with pytest.raises(curveswarm.DeviceError):
        curveswarm.compile(ripples, 2, backend="opencl", device=99)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="This needs fork.")
def test_a_forked_child_is_refused_and_its_parent_goes_on():
    output = run("""
        import os
        compiled = curveswarm.compile(lambda x: x @ x, 2)
        if os.fork() == 0:
            try:
                compiled([1, 2])
            except RuntimeError as error:
                print(error, flush=True)
            os._exit(0)
        os.wait()
        print(compiled([1, 2]))
    """)
    assert "spawn" in output and output.endswith("5.0\n")


def test_no_odd_argument_is_a_fault():
    odd = [None, -1, 0, 2**31, 2**70, np.nan, np.inf, "", "\0", [], [[]], [None], {}, object(), np.zeros((2, 0, 2)), 1j]
    searches = "x0 bounds constraints method max_evaluations time_limit target integrality equality_tolerance step_size minima"
    searches += " seed population islands backend device precision checkpoint"
    fits = "xdata ydata p0 sigma bounds f_scale search seed backend device precision"
    jobs = [
        (curveswarm.minimize, {"fun": ripples, "x0": [1, 2], "options": {"maxiter": 2}}, searches),
        (curveswarm.curve_fit, {"f": line, "xdata": T, "ydata": T}, fits),
        (curveswarm.curve_fit, {"f": line, "xdata": T, "ydata": T, "trace": False}, fits),
        (curveswarm.fit_many, {"f": line, "xdata": T, "ydata": [T, T]}, fits),
    ]
    faults = []
    for job, usual, names in jobs:
        for name, value in ((name, value) for name in names.split() for value in odd):
            try:
                job(**{**usual, name: value})
            except (ValueError, TypeError, OSError, Warning):
                pass
            except Exception as error:
                if "Optimal parameters not found" not in str(error):
                    faults.append(f"{job.__name__}({name}={value!r}): {error!r:.300}")
    assert not faults, "\n".join(faults)


def test_islands_spread_over_ranks_beside_mpi4py():
    launcher = shutil.which("mpiexec", path=os.path.dirname(sys.executable)) or shutil.which("mpiexec")
    require("mpi4py", launcher and importlib.util.find_spec("mpi4py"))
    program = """
        from mpi4py import MPI
        search = dict(fun=lambda x: np.sum(x**2 - np.cos(9 * x)), bounds=[(-4, 6)] * 4, method="de", options={"maxiter": 60})
        found = [curveswarm.minimize(**search, mpi=True) for _ in range(2)][-1]
        assert found.rank == MPI.COMM_WORLD.rank
        assert MPI.COMM_WORLD.allgather(found.fun) == [curveswarm.minimize(**search, islands=2).fun] * 2
        print("agreed")
    """
    assert run(program, launcher, "-n", "2").count("agreed") == 2
