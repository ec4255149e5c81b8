"""What NumPy's and scipy.special's functions, and Python's operators, do to stand-ins, in the engine's operations."""

import math
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from types import FunctionType
from typing import Any

import numpy as np

from ._tracer import FUNCTIONS, UFUNCS, Tracer, fold, lift, record, tape_of

Rule = Callable[..., Any]


def _on_tracers(rule: Rule) -> Rule:
    """For a rule that needs all its operands to be stand-ins."""
    return lambda *operands: rule(*(lift(tape_of(operands), each) for each in operands))


def _is_boolean(a: Any) -> bool:
    return a.is_boolean if isinstance(a, Tracer) else np.asarray(a).dtype.kind == "b"


def _add(a: Any, b: Any) -> Tracer:
    """NumPy's sum of two booleans is their `or`."""
    if _is_boolean(a) and _is_boolean(b):
        return _test("maximum", a, b)
    return record("add", a, b)


def _multiply(a: Any, b: Any) -> Tracer:
    product = record("multiply", a, b)
    product.is_boolean = _is_boolean(a) and _is_boolean(b)
    return product


def _power(base: Any, exponent: Any) -> Tracer:
    """A whole exponent is always compiled in, since it is then a few multiplications."""
    if isinstance(exponent, (int, float, np.integer)) and exponent % 1 == 0:
        exponent = Tracer(base.tape, (), base.tape.number(float(exponent), is_constant=True))
    return record("power", base, exponent)


def _truth(a: Any) -> Any:
    return a if _is_boolean(a) else np.not_equal(a, 0)


def _test(operation: str, *operands: Any) -> Tracer:
    return record(operation, *operands, is_boolean=True)


def _where(condition: Any, yes: Any, no: Any) -> Tracer:
    """A plain condition only picks elements, so the side that is not taken may hold anything."""
    if isinstance(condition, Tracer) or np.asarray(condition).dtype == object:
        return record("where", condition, yes, no)
    yes, no = (lift(tape_of([yes, no]), each) for each in (yes, no))
    return Tracer(yes.tape, (), 0).holding(np.where(condition, yes.elements, no.elements))


def _round(x: Any) -> Any:
    """Halves go to the even side."""
    below = np.floor(x)
    return below + np.where(x - below == 0.5, below % 2, x - below > 0.5)


def _arcsinh(x: Any) -> Any:
    sign = np.where(x < 0, -1, 1)
    return sign * np.log1p(sign * x + x * x / (1 + np.sqrt(1 + x * x)))


def _matmul(a: Any, b: Any) -> Any:
    if a.shape[-1] != b.shape[0 if b.ndim == 1 else -2]:
        raise ValueError(f"shapes {a.shape} and {b.shape} do not match")
    if b.ndim == 1:
        return np.sum(a * b, -1)
    return np.sum(a[:, None] * b, -2) if a.ndim == 1 else np.sum(a[..., None] * b[..., None, :, :], -2)


def _dot(a: Any, b: Any) -> Any:
    if b.ndim > 2:
        a.tape.refuse("it calls dot on more than two dimensions")
    return _matmul(a, b) if a.ndim and b.ndim else a * b


def _sum(a: Tracer, axis: Any = None, dtype: None = None, keepdims: bool = False) -> Tracer:
    if dtype not in (None, float, np.float64):
        a.tape.refuse("it sums in another type")
    return fold("sum", a, axis, keepdims)


def _max(a: Tracer, axis: Any = None, *, keepdims: bool = False) -> Tracer:
    return fold("greatest", a, axis, keepdims)


def _min(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    return np.negative(fold("greatest", -a, axis, keepdims))


def _mean(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    total: Any = _sum(a, axis, keepdims=keepdims)
    return total / (a.size // total.size)


def _var(a: Any, axis: Any = None, *, ddof: int = 0, keepdims: bool = False) -> Any:
    total: Any = _sum((a - _mean(a, axis, keepdims=True)) ** 2, axis, keepdims=keepdims)
    return total / (a.size // total.size - ddof)


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    is_of_vectors = x.ndim == 1 if axis is None else not isinstance(axis, tuple)
    if ord is None or ord == (2 if is_of_vectors else "fro"):
        return np.sqrt(_sum(x**2, axis, keepdims=keepdims))
    if not is_of_vectors or ord <= 0:
        x.tape.refuse(f"it takes a norm of order {ord}, which the engine lacks")
    if ord == math.inf:
        return _max(abs(x), axis, keepdims=keepdims)
    return np.power(_sum(abs(x) ** ord, axis, keepdims=keepdims), 1 / ord)


def _along(a: Any, axis: int | None) -> Any:
    """So that iterating goes along the axis."""
    return np.ravel(a) if axis is None else np.moveaxis(a, axis, 0)


def _running(operation: Rule, a: Any, axis: int | None = None) -> Any:
    return np.stack(list(accumulate(_along(a, axis), operation)), axis or 0)


def _diff(a: Any, n: int = 1, axis: int = -1) -> Any:
    a = _along(a, axis)
    return np.moveaxis(reduce(lambda b, _: b[1:] - b[:-1], range(n), a), 0, axis)


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
    a = a if a_min is None else np.maximum(a, a_min)
    return a if a_max is None else np.minimum(a, a_max)


def _full_like(a: Tracer, fill_value: Any, dtype: Any = None) -> Tracer:
    if dtype not in (None, float, np.float64):
        a.tape.refuse("it makes an array of another type")
    return Tracer(a.tape, (), 0).holding(np.full(a.shape, lift(a.tape, fill_value).elements))


def _astype(a: Tracer, dtype: Any) -> Tracer:
    if np.dtype(dtype) != np.float64 and not (a.is_boolean and np.dtype(dtype).kind == "i"):
        a.tape.refuse(f"it converts to {np.dtype(dtype)}")
    return Tracer(a.tape, (), 0).holding(a.elements.copy())


def _moving(function: Rule) -> Rule:
    """For a function that only rearranges one array."""
    return lambda a, *rest, **options: a.holding(function(a.elements, *rest, **options))


def _joining(function: Rule) -> Rule:
    def join(arrays: Any, *rest: Any, **options: Any) -> Tracer:
        tape = tape_of(arrays)
        return Tracer(tape, (), 0).holding(function([lift(tape, each).elements for each in arrays], *rest, **options))

    return join


_ENGINE = "subtract divide negative minimum maximum absolute floor sqrt exp expm1 log log10 log1p sin cos tan"
_ENGINE += " arcsin arccos arctan arctan2 sinh cosh tanh erf erfc gammaln"
UFUNCS.update({name: partial(record, name) for name in _ENGINE.split()})
UFUNCS.update(
    add=_add,
    multiply=_multiply,
    power=_power,
    float_power=_power,
    voigt_profile=partial(record, "voigt"),
    matmul=_on_tracers(_matmul),
    less=partial(_test, "less"),
    less_equal=partial(_test, "atmost"),
    greater=lambda a, b: _test("less", b, a),
    greater_equal=lambda a, b: _test("atmost", b, a),
    equal=partial(_test, "equal"),
    not_equal=lambda a, b: _test("where", _test("equal", a, b), 0, 1),
    logical_not=lambda a: _test("where", a, 0, 1),
    logical_and=lambda a, b: _test("where", a, _truth(b), 0),
    logical_or=lambda a, b: _test("where", a, 1, _truth(b)),
    logical_xor=lambda a, b: _truth(a) != _truth(b),
    isnan=lambda x: x != x,
    isfinite=lambda x: abs(x) < math.inf,
    positive=lambda x: x.copy(),
    conjugate=lambda x: x.copy(),
    fabs=np.absolute,
    square=lambda x: x**2,
    reciprocal=lambda x: 1 / x,
    sign=lambda x: np.where(x > 0, 1, np.where(x < 0, -1, 0 * x)),
    heaviside=_on_tracers(lambda x, middle: np.where(x > 0, 1, np.where(x == 0, middle, 0 * x))),
    ceil=lambda x: -np.floor(-x),
    trunc=lambda x: np.where(x < 0, np.ceil(x), np.floor(x)),
    rint=_round,
    floor_divide=lambda a, b: np.floor(a / b),
    remainder=lambda a, b: a - b * np.floor(a / b),
    hypot=_on_tracers(lambda a, b: np.sqrt(a**2 + b**2)),
    cbrt=lambda x: np.sign(x) * abs(x) ** (1 / 3),
    exp2=lambda x: 2**x,
    exp10=lambda x: 10**x,
    log2=lambda x: np.log(x) / math.log(2),
    logaddexp=lambda a, b: np.where(a < b, b, a) + np.log1p(np.exp(np.where(a < b, a - b, b - a))),
    arcsinh=_arcsinh,
    arccosh=lambda x: np.log1p(x - 1 + np.sqrt(x - 1) * np.sqrt(x + 1)),
    arctanh=lambda x: (np.log1p(x) - np.log1p(-x)) / 2,
    deg2rad=lambda x: x * (math.pi / 180),
    rad2deg=lambda x: x * (180 / math.pi),
    expit=lambda x: 1 / (1 + np.exp(-x)),
    logit=lambda x: np.log(x / (1 - x)),
    ndtr=lambda x: UFUNCS["erfc"](x / -math.sqrt(2)) / 2,
    xlogy=_on_tracers(lambda a, b: np.where(a == 0, 0, a * np.log(b))),
)
UFUNCS.update(radians=UFUNCS["deg2rad"], degrees=UFUNCS["rad2deg"], invert=UFUNCS["logical_not"])
UFUNCS.update({f"bitwise_{name}": UFUNCS[f"logical_{name}"] for name in ("and", "or", "xor")})
for _name, _rule in {"add": _sum, "maximum": _max, "minimum": _min}.items():
    UFUNCS[f"{_name}.reduce"] = partial(_rule, axis=0)

_MOVING = "reshape ravel transpose swapaxes moveaxis squeeze expand_dims broadcast_to flip roll repeat tile take diagonal copy"
_MOVING += " atleast_1d atleast_2d delete real"
FUNCTIONS.update({getattr(np, name): _moving(getattr(np, name)) for name in _MOVING.split()})
FUNCTIONS.update({each: _joining(each) for each in (np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack)})
FUNCTIONS.update(
    {
        np.sum: _sum,
        np.max: _max,
        np.amax: _max,
        np.min: _min,
        np.amin: _min,
        np.mean: _mean,
        np.var: _var,
        np.std: lambda *arguments, **options: np.sqrt(_var(*arguments, **options)),
        np.any: lambda a, axis=None: np.greater(_sum(_truth(a), axis), 0),
        np.all: lambda a, axis=None: np.equal(_sum(~_truth(a), axis), 0),
        np.prod: lambda a, axis=None: reduce(np.multiply, _along(a, axis)),
        np.cumsum: partial(_running, np.add),
        np.cumprod: partial(_running, np.multiply),
        np.trace: lambda a: np.sum(np.diagonal(a), -1),
        np.linalg.norm: _norm,
        np.dot: _on_tracers(_dot),
        np.vdot: _on_tracers(lambda a, b: a.ravel() @ b.ravel()),
        np.inner: _on_tracers(lambda a, b: _dot(a, b.T)),
        np.outer: _on_tracers(lambda a, b: a.ravel()[:, None] * b.ravel()),
        np.append: lambda a, b, axis=None: np.concatenate([a, b], axis),
        np.where: _where,
        np.clip: _clip,
        np.diff: _diff,
        np.round: _round,
        np.around: _round,
        np.sinc: lambda x: np.where(x == 0, 1, np.sin(math.pi * x) / (math.pi * x)),
        np.polyval: lambda p, x: reduce(lambda total, coefficient: total * x + coefficient, p, 0 * x),
        np.full_like: _full_like,
        np.zeros_like: lambda a, dtype=None: _full_like(a, 0, dtype),
        np.empty_like: lambda a, dtype=None: _full_like(a, 0, dtype),
        np.ones_like: lambda a, dtype=None: _full_like(a, 1, dtype),
        np.shape: lambda a: a.shape,
        np.ndim: lambda a: a.ndim,
        np.size: lambda a: a.size,
    }
)


def _method(rule: Rule) -> Rule:
    """Only a plain function binds to its object."""
    return rule if isinstance(rule, FunctionType) else lambda *arguments, **options: rule(*arguments, **options)


def _in_place(ufunc: np.ufunc) -> Rule:
    return lambda a, b: a.__array_ufunc__(ufunc, "__call__", a, b, out=(a,))


def _reflected(rule: Rule) -> Rule:
    return lambda a, b: rule(b, a)


def _methods() -> dict[str, Rule]:
    # NumPy applies a ufunc to an array of objects by calling the method of that name.
    methods = dict(UFUNCS)
    shared = "sum max min mean var std any all prod cumsum cumprod trace dot clip round"
    shared += " ravel swapaxes squeeze repeat take diagonal copy"
    methods |= {name: FUNCTIONS[getattr(np, name)] for name in shared.split()}
    methods |= {name: _moving(getattr(np.ndarray, name)) for name in ("reshape", "transpose", "flatten")}
    methods |= {"astype": _astype, "item": lambda a: a.reshape(()), "tolist": lambda a: [b.tolist() for b in a] if a.shape else a}

    arithmetic = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "truediv": np.divide, "floordiv": np.floor_divide}
    logic = {"and": np.logical_and, "or": np.logical_or, "xor": np.logical_xor}
    binary: dict[str, Any] = {**arithmetic, **logic, "mod": np.remainder, "pow": np.power, "matmul": np.matmul}
    for name, ufunc in binary.items():
        rule = UFUNCS[ufunc.__name__]
        methods |= {f"__{name}__": rule, f"__r{name}__": _reflected(rule), f"__i{name}__": _in_place(ufunc)}
    tests = {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal", "eq": "equal", "ne": "not_equal"}
    unary = {"neg": "negative", "pos": "positive", "abs": "absolute", "invert": "invert"}
    return methods | {f"__{name}__": UFUNCS[ufunc] for name, ufunc in (tests | unary).items()}


for _name, _rule in _methods().items():
    setattr(Tracer, _name, _method(_rule))
