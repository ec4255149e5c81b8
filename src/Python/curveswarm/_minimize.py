"""SciPy's `minimize`, on the engine's search."""

import atexit
import inspect
import os
import sys
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bridge import call
from ._compile import Compiled
from ._conditions import read_bounds, read_constraints
from ._errors import warn, warn_unused
from ._function import Function, check_points
from ._machine import Backend, Precision
from ._progress import ProgressOption, reporter
from ._tracing import Surroundings, allow_black_box
from ._wire import Floats, floats

_SCIPY_METHODS = (
    "nelder-mead powell cg bfgs newton-cg l-bfgs-b tnc cobyla cobyqa slsqp trust-constr dogleg trust-ncg trust-exact trust-krylov"
).split()


class OptimizeResult(dict[str, Any]):
    """A dictionary whose keys are also attributes, like SciPy's."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the result has no {name}. It has {', '.join(self)}.") from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0) + 1
        return "\n".join(f"{key:>{width}}: " + str(value).replace("\n", "\n" + " " * (width + 2)) for key, value in self.items())


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike | None = None,
    args: Any = (),
    method: str | None = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    stop_when_converged: bool = False,
    integrality: ArrayLike | None = None,
    equality_tolerance: float | None = None,
    step_size: float | None = None,
    minima: int = 0,
    seed: int | np.random.Generator | None = None,
    population: int | None = None,
    islands: int | None = None,
    vectorized: bool = False,
    trace: bool | None = None,
    backend: Backend = "auto",
    device: int | None = None,
    precision: Precision = "double",
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    mpi: bool = False,
    progress: ProgressOption = False,
) -> OptimizeResult:
    """Finds the least value of `fun(x, *args)`. It needs a start, or bounds, or both. The search is global.

    The arguments up to `options` are SciPy's. One that the engine has no use for, such as `jac` or `tol`, gets a warning.

    Args:
        method: One of the engine's optimizers, such as "descent", "cmaes" or "pso". The default is "portfolio".
        constraints: SciPy's dictionaries, in which "ineq" means at least 0, or its LinearConstraint and NonlinearConstraint.
        callback: Called at each new best point, with that, or with a result if its parameter is `intermediate_result`.
            It may raise StopIteration.
        options: "maxiter" limits the generations, "maxfev" or "maxfun" the evaluations, and "disp" prints the result.
        max_evaluations, time_limit: A budget, which is spent unless `stop_when_converged`. With none, it stops by itself.
        target: Stops at a value this low.
        integrality: True for each variable that must be whole.
        equality_tolerance: How far an equality may miss: about 1e-8 for "portfolio" and "descent", and otherwise 1e-4.
        step_size: About how far from `x0` to look first.
        minima: How many distinct minima to list in the result's `minima`.
        seed: The same seed gives the same result, and so does None.
        population, islands: How many candidates move together, and how many such populations search side by side.
        vectorized: `fun` takes an array with a column for each candidate, and returns a value for each.
        trace: True refuses a function that cannot be traced, and False does not try.
        backend, device, precision, threads: Where a traced function runs. `devices` lists the choices.
        checkpoint: A file that the search is saved to, and resumed from if it exists.
        mpi: Spreads the islands, by default one a rank, over an MPI job. All ranks must make this call. The result has `rank`.
        progress: True shows a line on stderr, and a function is given each `Progress`.

    Returns:
        SciPy's `x`, `fun`, `success`, `status`, `message`, `nfev` and `nit`, with `optimizer`, `traced` and `why_not_traced`.
        `maxcv` is the sum of what the constraints miss by. A traced function also has `jac`. `status` is 0 for success, 1 if
        the point is not shown to be a minimum, 2 if it is infeasible, 3 if no value was finite, 4 if the trace was wrong
        there, 5 if the function falls without end, and 99 if the callback stopped the search.
    """
    args = args if isinstance(args, tuple) else (args,)
    if isinstance(fun, Compiled):
        args, fun = (*fun._args, *args), fun._fun
    start = None if x0 is None else np.atleast_1d(floats(x0, "x0"))
    if start is not None and (start.ndim != 1 or not start.size or not np.isfinite(start).all()):
        raise ValueError("x0 must only have one dimension, and hold finite numbers.")
    lower, upper = read_bounds(bounds, start)
    start = None if start is None else np.clip(start, lower, upper)
    integers = [] if integrality is None else np.flatnonzero(np.broadcast_to(integrality, len(lower))).tolist()

    rest = dict(options or {})
    shows, generations = rest.pop("disp", False), rest.pop("maxiter", None)
    caps = [cap for cap in (rest.pop("maxfev", None), rest.pop("maxfun", None)) if cap is not None and cap < np.inf]
    warn_unused(jac=jac or None, hess=hess, hessp=hessp, tol=tol, **{f"options[{key!r}]": value for key, value in rest.items()})
    method = _method(method)
    if max_evaluations is None and (caps or generations is not None):
        stop_when_converged = stop_when_converged or method in ("portfolio", "descent")
    budget = min(caps + ([] if max_evaluations is None else [max_evaluations]), default=None)

    place: dict[str, Any] = {"backend": backend, "device": device, "precision": precision, "threads": threads}
    points = check_points(start, lower, upper, integers)
    objective = Function((lambda x: fun(x, *args)[0]) if jac is True else (lambda x: fun(x, *args)), "fun", vectorized)
    objective.prepare(points, Surroundings(fun, args), trace)
    if objective.why_not_traced is not None:
        allow_black_box(objective.why_not_traced, trace, place)
    inequalities, equalities = read_constraints(constraints, points, trace)
    for each in inequalities + equalities:
        if trace and each.why_not_traced is not None:
            raise ValueError(f"A constraint cannot be traced, because {each.why_not_traced}.")

    # Each call of a black box counts against the budget.
    spent = 0 if objective.formula else objective.calls
    if mpi:
        _prepare_mpi(mpi)
    with reporter(progress) as report:
        found = call(
            "Searches.Minimize",
            objective=objective.for_engine(),
            inequalities=[each.for_engine() for each in inequalities],
            equalities=[each.for_engine() for each in equalities],
            lower=lower,
            upper=upper,
            x0=start,
            method=method,
            maxiter=generations,
            max_evaluations=budget - spent if budget is not None and budget > spent else budget,
            time_limit=time_limit,
            target=target,
            stop_when_converged=stop_when_converged,
            integers=integers or None,
            equality_tolerance=equality_tolerance,
            step_size=step_size,
            minima=minima,
            seed=int(seed.integers(2**62)) if isinstance(seed, np.random.Generator) else seed or 0,
            population=population,
            islands=islands,
            checkpoint=checkpoint,
            mpi=bool(mpi),
            callback=callback and _listener(callback),
            progress=report,
            **place,
        )

    result = OptimizeResult((key, value) for key, value in found.items() if value is not None)
    result.update(nfev=result.nfev + spent, traced=objective.why_not_traced is None, why_not_traced=objective.why_not_traced)
    if minima:
        result.minima = [OptimizeResult(each) for each in result.minima]
    _review(result, objective, inequalities + equalities)
    if shows:
        print(result)
    return result


def _method(method: object) -> str:
    if method is not None and not isinstance(method, str):
        raise TypeError("method must be the name of an optimizer.")
    if method is not None and method.lower() in _SCIPY_METHODS:
        warn(f"method {method!r} is SciPy's, so the default search ran in its place. That may leave the basin of x0.")
        return "portfolio"
    return (method or "portfolio").lower()


def _listener(callback: Callable[..., Any]) -> Callable[[Floats, float, int, int], bool]:
    """As the engine calls it. It returns whether to stop."""
    try:
        takes_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:
        takes_result = False

    def listen(x: Floats, value: float, generation: int, evaluations: int) -> bool:
        try:
            if takes_result:
                callback(intermediate_result=OptimizeResult(x=x, fun=value, nit=generation, nfev=evaluations))
            else:
                callback(x)
        except StopIteration:
            return True
        return False

    return listen


def _review(result: OptimizeResult, objective: Function, constraints: list[Function]) -> None:
    """Checks each trace once more, at the point that matters most."""
    for function in [objective, *constraints]:
        if function.formula and not function.agrees_at(result.x):
            result.update(success=False, status=4, message="A function and its trace disagree at x. Pass trace=False.")
            warn(result.message)
        function.guard.report()
    if objective.formula:
        result.jac = np.empty_like(result.x)
        objective.score(result.x[None], result.jac)


def _prepare_mpi(mpi: object) -> None:
    if mpi is not True:
        raise TypeError("mpi must be True or False. The search runs on all the ranks of the job.")
    other = sys.modules.get("mpi4py.MPI")
    if other and other.Is_initialized() and other.Query_thread() < other.THREAD_SERIALIZED:
        raise RuntimeError("The engine calls MPI from a thread of its own. Leave mpi4py.rc.thread_level at its default.")
    _leave_at_exit()


@cache
def _leave_at_exit() -> None:
    process = os.getpid()
    atexit.register(lambda: os.getpid() == process and call("Searches.LeaveCluster"))
