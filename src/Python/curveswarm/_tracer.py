"""The stand-in for an array, which records what is done to it. It holds elements of a tape, so NumPy does all the indexing."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._tape import Source, Tape

Shape = tuple[int, ...]

# _rules.py fills these: what each ufunc does, by its name, and what each other function of NumPy does.
UFUNCS: dict[str, Callable[..., Any]] = {}
FUNCTIONS: dict[object, Callable[..., Any]] = {}


class Tracer:
    __slots__ = ("_elements", "_first", "is_boolean", "shape", "tape")
    __pandas_priority__ = 10_000
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, tape: Tape, shape: Shape, first: int, is_boolean: bool = False) -> None:
        """Its elements are a run from `first`, until they are asked for as an array."""
        self.tape, self.shape, self.is_boolean = tape, shape, is_boolean
        self._first = first
        self._elements: NDArray[np.intp] | None = None

    @property
    def elements(self) -> NDArray[np.intp]:
        """A slice is a view of these, so it sees assignments as a view of an array does."""
        if self._elements is None:
            self._elements = np.arange(self._first, self._first + self.size).reshape(self.shape)
        return self._elements

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def dtype(self) -> np.dtype[Any]:
        if not self.shape:
            raise AttributeError("dtype")  # NumPy would convert the mean of an array of stand-ins to it.
        return np.dtype(bool if self.is_boolean else float)

    @property
    def T(self) -> "Tracer":
        return self.holding(self.elements.T)

    def holding(self, elements: Any) -> "Tracer":
        """Another on the same tape."""
        if not isinstance(elements, np.ndarray):
            return Tracer(self.tape, (), int(elements), self.is_boolean)
        other = Tracer(self.tape, elements.shape, 0, self.is_boolean)
        other._elements = elements
        return other

    def source(self, shape: Shape) -> Source:
        """Its elements, when it is broadcast to a shape."""
        if self._elements is None and (self.shape == shape or not self.shape):
            return self._first, 1 if self.shape else 0
        return self.tape.listed(self.elements if self.shape == shape else np.broadcast_to(self.elements, shape))

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a number has no length")
        return self.shape[0]

    def __iter__(self) -> Iterator["Tracer"]:
        if self._elements is None and len(self.shape) == 1:
            return (Tracer(self.tape, (), self._first + index, self.is_boolean) for index in range(self.shape[0]))
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> "Tracer":
        if type(index) is int and self._elements is None and self.ndim == 1 and 0 <= index < self.shape[0]:
            return Tracer(self.tape, (), self._first + index, self.is_boolean)
        return self.holding(self.elements[self._plain(index)])

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, Tracer) and index.is_boolean and index.shape == self.shape and np.ndim(value) == 0:
            index, value = ..., record("where", index, value, self)
        self.elements[self._plain(index)] = lift(self.tape, value).elements

    def _plain(self, index: Any) -> Any:
        if any(isinstance(each, Tracer) for each in (index if isinstance(index, tuple) else [index])):
            self.tape.refuse("it indexes by a value that depends on its variables (numpy.where can be traced)")
        return index

    def __bool__(self) -> NoReturn:
        self.tape.refuse("it branches on a value, as `if`, `min` and `max` do (numpy.where and numpy.maximum can be traced)")

    def __float__(self) -> NoReturn:
        self.tape.refuse("it needs a plain number, as `float`, `math` and arrays of floats do (NumPy's functions can be traced)")

    __int__ = __complex__ = __float__

    def __format__(self, _: str = "") -> NoReturn:
        self.tape.refuse("it turns a value into text")

    __str__ = __format__

    def __repr__(self) -> str:
        return f"<curveswarm's stand-in for an array of shape {self.shape}>"

    def __deepcopy__(self, _: object = None) -> "Tracer":
        return self.holding(self.elements.copy())

    __copy__ = __deepcopy__

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """As numpy.asarray gives it: an array of stand-ins for single numbers, whose methods NumPy then calls."""
        if dtype is not None and np.dtype(dtype) != object:
            self.__float__()
        objects = np.empty(self.size, object)
        for place, element in enumerate(self.elements.flat):
            objects[place] = self.holding(element)
        return objects.reshape(self.shape)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, out: Any = None, **options: Any) -> Any:
        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        if method == "outer" and ufunc.__name__ in UFUNCS:
            left, right = (lift(self.tape, each) for each in inputs)
            name, inputs = ufunc.__name__, (left[(..., *[None] * right.ndim)], right)
        if name not in UFUNCS or (options and method != "reduce"):
            self.tape.refuse(
                f"it calls {name}" + (f" with {', '.join(options)}" if name in UFUNCS else ", which the engine lacks")
            )
        result = UFUNCS[name](*inputs, **options)
        if out is not None and isinstance(out[0], Tracer) and out[0].shape:
            out[0][...] = result
            return out[0]
        # A plain array cannot take stand-ins, but `y += …` binds y to what is returned.
        if out is not None and out[0] is not inputs[0]:
            self.tape.refuse("it writes into an array of floats")
        return result

    def __array_function__(self, function: Any, _: object, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if function not in FUNCTIONS:
            self.tape.refuse(f"it calls {function.__module__}.{function.__name__}, which the engine lacks")
        return FUNCTIONS[function](*arguments, **options)


def lift(tape: Tape, value: Any) -> Tracer:
    """Any operand as a stand-in."""
    if isinstance(value, Tracer):
        return value if value.tape is tape else tape.refuse("it keeps values from one call to the next")
    if isinstance(value, (float, int)):
        return Tracer(tape, (), tape.number(value), isinstance(value, bool))
    if type(value) is not np.ndarray and isinstance(value, np.ndarray):
        tape.refuse(f"it uses a {type(value).__name__}, which has arithmetic of its own")
    array = np.asarray(value)
    if array.dtype.kind in "fiub":
        return Tracer(tape, array.shape, tape.block("data", array.size, 0, tape.listed(array)), array.dtype.kind == "b")
    if array.dtype != object or not all(isinstance(each, (Tracer, float, int, np.number)) for each in array.flat):
        tape.refuse(f"it uses values of type {array.dtype}")
    items = [lift(tape, each) for each in array.flat]
    elements = np.array([each.elements for each in items], np.intp).reshape(array.shape)
    return Tracer(tape, (), 0, all(each.is_boolean for each in items)).holding(elements)


def tape_of(values: Any) -> Tape:
    """That of the first stand-in among them."""
    for value in values:
        if isinstance(value, Tracer):
            return value.tape
    raise TypeError("there is no stand-in among the operands")


def record(operation: str, *operands: Any, is_boolean: bool = False) -> Tracer:
    """One of the engine's operations, on each element."""
    tape = tape_of(operands)
    lifted: list[Tracer] = []
    shape: Shape = ()
    for each in operands:
        lifted.append(each := each if type(each) is Tracer and each.tape is tape else lift(tape, each))
        if each.shape and each.shape != shape:
            shape = np.broadcast_shapes(shape, each.shape) if shape else each.shape
    sources: list[float] = []
    for each in lifted:
        sources += each.source(shape)
    return Tracer(tape, shape, tape.block(operation, math.prod(shape), len(lifted), sources), is_boolean)


def fold(operation: str, array: Tracer, axis: int | Shape | None, keepdims: bool) -> Tracer:
    """The sum or the greatest, along some axes."""
    axes = tuple(range(array.ndim)) if axis is None else axis if isinstance(axis, tuple) else (axis,)
    kept = array.ndim - len(axes)
    moved = array if axis is None else array.holding(np.moveaxis(array.elements, axes, range(kept, array.ndim)))
    shape, terms = moved.shape[:kept], math.prod(moved.shape[kept:])
    first = array.tape.block(operation, math.prod(shape), terms, moved.source(moved.shape))
    folded = Tracer(array.tape, shape, first)
    return folded.holding(np.expand_dims(folded.elements, axes)) if keepdims else folded
