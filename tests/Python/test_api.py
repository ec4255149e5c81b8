"""What is public is promised for good. api.txt has a line for each name, signature and field of a result."""

import dataclasses
import inspect
import typing
from pathlib import Path

import numpy as np

import curveswarm

RECORD = Path(__file__).with_name("api.txt")


def is_public(name):
    return not name.startswith("_") or name in ("__call__", "__len__")


def arguments(name, function):
    """A line for each, so that adding one changes no other. One that may be given by its position has that."""
    for position, each in enumerate(each for each in inspect.signature(function).parameters.values() if each.name != "self"):
        shown = f"{type(each.default).__name__}()" if dataclasses.is_dataclass(each.default) else repr(each.default)
        default = "" if each.default is each.empty else f"={shown}"
        if typing.get_origin(each.annotation) is typing.Unpack:
            yield from options(name, *typing.get_args(each.annotation))
        elif is_public(each.name):
            place = {each.KEYWORD_ONLY: "", each.VAR_KEYWORD: "**"}.get(each.kind, f"{position}: ")
            yield f"{name}({place}{each.name}{default})"
            for kind in filter(typing.is_typeddict, typing.get_args(each.annotation)):
                yield from options(f"{name}:{each.name}", kind)


def options(name, typed_dict):
    return (f"{name}({key})" for key in typed_dict.__optional_keys__)


def members(name, kind):
    bases = [each for each in kind.__mro__[1:-1] if is_public(each.__name__)]
    yield from (f"{name} is a {each.__name__}" for each in bases if each in kind.__bases__)
    if dataclasses.is_dataclass(kind):
        yield from (f"{name}.{each.name}" for each in dataclasses.fields(kind) if is_public(each.name))
        yield from arguments(name, kind)
    for member in filter(is_public, {each for owner in kind.__mro__ if owner not in (*bases, object) for each in vars(owner)}):
        is_method = inspect.isfunction(getattr(kind, member))
        yield f"{name}.{member}{'()' if is_method else ''}"
        yield from arguments(f"{name}.{member}", getattr(kind, member)) if is_method else ()


def keys_of_results():
    seen = []
    found = curveswarm.minimize(
        lambda x: x @ x, [1.0], minima=1, callback=lambda intermediate_result: seen.append(intermediate_result)
    )
    details = curveswarm.curve_fit(lambda t, slope: slope * t, [1, 2, 3], [2, 4.1, 6], full_output=True)[2]
    results = {"minimize()": found, "minimize().minima[0]": found.minima[0], "intermediate_result": seen[0], "infodict": details}
    return (f"{name}[{key!r}]" for name, result in results.items() for key in result)


def public_api():
    yield from keys_of_results()
    for name in curveswarm.__all__:
        value = getattr(curveswarm, name)
        yield name
        yield from members(name, value) if inspect.isclass(value) else arguments(name, value)


def test_the_package_is_as_recorded():
    recorded, actual = set(RECORD.read_text().splitlines()), set(public_api())
    assert not recorded - actual, "Programs may depend on these, so they must stay:\n" + "\n".join(sorted(recorded - actual))
    assert not actual - recorded, f"Hide these, or promise them by adding the lines to {RECORD}:\n" + "\n".join(
        sorted(actual - recorded)
    )


def test_nothing_else_looks_public():
    assert set(filter(is_public, vars(curveswarm))) == set(curveswarm.__all__)
    assert not list(filter(is_public, vars(curveswarm.compile(np.sum, 2))))
