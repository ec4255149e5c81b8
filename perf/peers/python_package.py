"""Prints the speed of the installed Python package beside SciPy's, on one core."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

import curveswarm

RANDOM = np.random.default_rng(1)
T = np.linspace(0, 4, 300)
START = [2.5, 1.3, 0.5]
SEEDS = range(3)


def decay(t: Any, height: Any, rate: Any, floor: Any) -> Any:
    return height * np.exp(-rate * t) + floor


def rastrigin(x: Any) -> Any:
    return np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def medians(rounds: int, *works: Callable[[], Any]) -> list[float]:
    """They take turns, so that a change in the machine's load falls on all."""
    times = [[timed(work)[0] for work in works] for _ in range(rounds)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def row(work: str, ours: float, peer: str, theirs: float, note: str = "") -> None:
    print(f"| Python: {work} | {1000 * ours:.4g} ms | {peer}, {1000 * theirs:.4g} ms. {note} | {theirs / ours:.3g} |")


def fits() -> None:
    # The start is good, since SciPy fails on some sets from a poor one.
    truths = RANDOM.uniform(0.5, 1.5, (2000, 3)) * START
    readings = decay(T, *truths.T[..., None]) + 0.05 * RANDOM.normal(size=(2000, len(T)))

    def loop(fit: Callable[..., Any], sets: int) -> list[Any]:
        return [fit(decay, T, each, START)[0] for each in readings[:sets]]

    def together() -> Any:
        return curveswarm.fit_many(decay, T, readings, START, threads=1).parameters

    medians(5, partial(loop, curveswarm.curve_fit, 2000), together)
    ours, theirs = medians(9, partial(loop, curveswarm.curve_fit, 300), partial(loop, optimize.curve_fit, 300))
    row("`curve_fit`, 3 parameters, 300 points", ours / 300, "SciPy's", theirs / 300)
    difference = np.abs(together() - loop(optimize.curve_fit, 2000)).max()
    ours, theirs = medians(5, together, partial(loop, optimize.curve_fit, 2000))
    row("`fit_many` of 2,000 such sets", ours, "A loop", theirs, f"Parameters differ by {difference:.1g}")


def searches() -> None:
    def runs(search: Callable[..., Any]) -> tuple[float, float]:
        search = partial(search, rastrigin, bounds=[(-4, 6)] * 20)
        times, results = zip(*(timed(partial(search, seed=seed)) for seed in SEEDS), strict=True)
        return statistics.median(times), max(result.fun for result in results)

    for _ in range(10):
        ours, value = runs(curveswarm.minimize)
    for peer in (optimize.differential_evolution, optimize.dual_annealing):
        theirs, their_value = runs(peer)
        row("`minimize`, Rastrigin 20", ours, f"`{peer.__name__}`", theirs, f"Worst value {value:.1g}, beside {their_value:.1g}")


def start_up() -> None:
    def python(program: str) -> Callable[[], Any]:
        return partial(subprocess.run, [sys.executable, "-c", program], check=True)

    begin = "import numpy as np, curveswarm; t = np.linspace(0, 4, 300); "
    fit = python(begin + "curveswarm.curve_fit(lambda t, a, k, c: a * np.exp(-k * t) + c, t, 2 * np.exp(-1.3 * t) + 0.5)")
    search = python(begin + "curveswarm.minimize(lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, [-1.2, 1])")
    *ours, theirs = medians(5, fit, search, python("import scipy.optimize"))
    for name, seconds in zip(("curve_fit", "minimize"), ours, strict=True):
        row(f"From `import` to a first `{name}`", seconds, "Importing `scipy.optimize`", theirs, f"{seconds - theirs:+.2f} s")


if __name__ == "__main__":
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    fits()
    searches()
    start_up()
