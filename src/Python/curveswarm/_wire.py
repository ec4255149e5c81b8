"""The encoding of what crosses to and from the engine.

A value is a letter and a 64-bit word, and then any content:

    n  None            b  a boolean       i  an integer      f  a float
    s  so many bytes of UTF-8             l  so many values  d  so many keys, each with its value
    y  so many bytes of a file
    a  an array of doubles with so many axes: each length, and then its address (to the engine) or its numbers (from it)

A function goes as an integer, by which the engine asks for it to be called.
"""

import ctypes
import os
import struct
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_HEAD, _FLOAT = struct.Struct("<cq"), struct.Struct("<cd")


def floats(values: ArrayLike, name: str = "an array") -> Floats:
    """As the engine reads them, with no copy if they are so already."""
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex.")
    return np.asarray(array, np.float64, "C")


def encode(value: object, held: list[Any], name: str = "an argument") -> bytes:
    """The arrays and functions that the bytes refer to are added to `held`."""
    if isinstance(value, str):
        return _name(value) if len(value) < 32 else _text(value)
    if isinstance(value, np.ndarray):
        held.append(array := floats(value, name))
        return _array_head(array.ndim).pack(b"a", array.ndim, *array.shape, _address(array))
    if isinstance(value, dict):
        pairs = [_name(key) + encode(item, held, key) for key, item in value.items() if item is not None]
        return _HEAD.pack(b"d", len(pairs)) + b"".join(pairs)
    if isinstance(value, bytes):
        return _HEAD.pack(b"y", len(value)) + value
    if value is None:
        return _HEAD.pack(b"n", 0)
    if isinstance(value, (bool, np.bool_)):
        return _HEAD.pack(b"b", bool(value))
    if isinstance(value, (int, np.integer)):
        if not -(2**63) <= int(value) < 2**63:
            raise ValueError(f"{name} is out of range: {value}.")
        return _HEAD.pack(b"i", value)
    if isinstance(value, (float, np.floating)):
        return _FLOAT.pack(b"f", value)
    if isinstance(value, (list, tuple)):
        return _HEAD.pack(b"l", len(value)) + b"".join([encode(item, held, name) for item in value])
    if isinstance(value, Mapping):
        return encode(dict(value), held)
    if isinstance(value, os.PathLike):
        return encode(os.fsdecode(value), held)
    if callable(value):
        held.append(value)
        return _HEAD.pack(b"i", len(held) - 1)
    raise TypeError(f"{name} cannot be a {type(value).__name__}.")


def _text(value: str) -> bytes:
    text = str.encode(value)
    return _HEAD.pack(b"s", len(text)) + text


_name = lru_cache(1024)(_text)


@cache
def _array_head(axes: int) -> struct.Struct:
    return struct.Struct(f"<cq{axes}qQ")


def _address(array: Floats) -> int:
    # The first way is several times as quick, where it works.
    return ctypes.addressof(ctypes.c_char.from_buffer(array)) if array.size and array.flags.writeable else array.ctypes.data


def decode(data: bytes, count: int, at: int = 0) -> tuple[list[Any], int]:
    """So many values from a place, and where they end. Their arrays are the caller's own."""
    values: list[Any] = []
    for _ in range(count):
        tag, word = _HEAD.unpack_from(data, at)
        at += _HEAD.size
        value: Any
        if tag == b"a":
            value = np.ndarray(struct.unpack_from(f"<{word}q", data, at), np.float64, data, at + 8 * word).copy()
            at += 8 * word + value.nbytes
        elif tag == b"l":
            value, at = decode(data, word, at)
        elif tag == b"s" or tag == b"y":
            value, at = data[at : at + word], at + word
            value = value.decode() if tag == b"s" else value
        elif tag == b"f":
            _, value = _FLOAT.unpack_from(data, at - _FLOAT.size)
        elif tag == b"d":
            items, at = decode(data, 2 * word, at)
            value = dict(zip(items[::2], items[1::2], strict=True))
        else:
            value = None if tag == b"n" else bool(word) if tag == b"b" else word
        values.append(value)
    return values, at
