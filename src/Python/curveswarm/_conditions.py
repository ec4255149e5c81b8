"""Reads bounds and constraints in the forms that SciPy takes. Its classes are known by their fields, so it need not be there."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ._errors import warn_unused
from ._function import Function
from ._tracing import Surroundings
from ._wire import Floats, floats


def read_bounds(bounds: Any, start: Floats | None) -> tuple[Floats, Floats]:
    """From `Bounds`, or a pair for each variable, in which None means no bound."""
    if bounds is None and start is None:
        raise ValueError("give x0 or bounds, so that the number of variables is known.")
    if bounds is None:
        lower, upper = floats([-np.inf]), floats([np.inf])
    elif hasattr(bounds, "lb"):
        lower, upper = np.broadcast_arrays(np.atleast_1d(floats(bounds.lb)), np.atleast_1d(floats(bounds.ub)))
    else:
        try:
            pairs = [(-np.inf if low is None else low, np.inf if high is None else high) for low, high in bounds]
        except (TypeError, ValueError):
            raise ValueError("bounds must hold a pair (lower, upper) for each variable, or be SciPy's Bounds.") from None
        lower, upper = floats([[np.squeeze(each) for each in pair] for pair in pairs], "bounds").reshape(-1, 2).T
    count = len(lower if start is None else start)
    if count == 0 or lower.ndim != 1 or len(lower) not in (1, count):
        raise ValueError(f"there are bounds for {len(lower)} variables" + ("." if start is None else f", but x0 has {count}."))
    if not np.all(lower <= upper):
        raise ValueError(f"the bounds of variable {np.argmin(lower <= upper)} are not in order.")
    return np.broadcast_to(lower, count).copy(), np.broadcast_to(upper, count).copy()


def read_constraints(constraints: Any, points: Floats, traces: bool | None) -> tuple[list[Function], list[Function]]:
    """Functions whose values must be at most 0, and functions whose values must be 0."""
    is_single = isinstance(constraints, Mapping) or hasattr(constraints, "lb")
    inequalities: list[Function] = []
    equalities: list[Function] = []
    for index, constraint in enumerate([constraints] if is_single else constraints or ()):
        name = f"constraint {index}"
        fun, args, lower, upper = _read_constraint(constraint, name)
        for is_equality, misses in _sides(fun, args, floats(lower), floats(upper)):
            function = Function(misses, name, outputs=None)
            function.prepare(points, Surroundings(fun, args), traces)
            if function.outputs:
                (equalities if is_equality else inequalities).append(function)
    return inequalities, equalities


def _read_constraint(constraint: Any, name: str) -> tuple[Callable[..., Any], tuple[Any, ...], Any, Any]:
    """As lower <= fun(x, *args) <= upper."""
    if isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in constraint:
            raise ValueError(f"{name} needs a 'fun', and a 'type' of 'eq' or 'ineq'.")
        warn_unused(**{f"{key} of {name}": value for key, value in constraint.items() if key not in ("type", "fun", "args")})
        return constraint["fun"], tuple(constraint.get("args", ())), 0, 0 if kind == "eq" else np.inf
    if not hasattr(constraint, "lb"):
        raise TypeError(f"{name} must be a dict, or SciPy's LinearConstraint, NonlinearConstraint or Bounds.")
    unused = {key: True for key in ("jac", "hess") if callable(getattr(constraint, key, None))}
    unused |= {"keep_feasible": True} if np.any(getattr(constraint, "keep_feasible", False)) else {}
    warn_unused(**{f"{key} of {name}": value for key, value in unused.items()})
    if hasattr(constraint, "A"):
        matrix = np.atleast_2d(floats(constraint.A.toarray() if hasattr(constraint.A, "toarray") else constraint.A))
        return lambda x: matrix @ x, (), constraint.lb, constraint.ub
    return getattr(constraint, "fun", lambda x: x), (), constraint.lb, constraint.ub


def _sides(fun: Callable[..., Any], args: tuple[Any, ...], lower: Floats, upper: Floats) -> Iterator[tuple[bool, Any]]:
    """A function for the equalities, and one for the inequalities, if there are any."""
    if not np.all(lower <= upper):
        raise ValueError("the bounds of a constraint are not in order.")
    is_equal = lower == upper
    has_lower, has_upper = ~is_equal & np.isfinite(lower), ~is_equal & np.isfinite(upper)

    def beyond(x: Any, *sides: tuple[Any, Floats, int]) -> Any:
        values = np.ravel(fun(x, *args))
        parts = []
        for applies, bound, sign in sides:
            chosen = np.broadcast_to(applies, values.shape)
            parts.append(sign * (values[chosen] - np.broadcast_to(bound, values.shape)[chosen]))
        return np.concatenate(parts)

    if np.any(is_equal):
        yield True, lambda x: beyond(x, (is_equal, lower, 1))
    if np.any(has_lower | has_upper):
        yield False, lambda x: beyond(x, (has_lower, lower, -1), (has_upper, upper, 1))
