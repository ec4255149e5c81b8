"""Shows how long work is going."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How long work is going: the share that is done, if that is known, and words for a person."""

    share: float | None
    text: str


ProgressOption = bool | Callable[[Progress], object]


@contextmanager
def reporter(progress: ProgressOption) -> Iterator[Callable[[float, str], None] | None]:
    """Gives the function that `Job.Report` calls. True keeps a line up to date on stderr."""
    width = 0

    def report(share: float, text: str) -> None:
        nonlocal width
        if callable(progress):
            progress(Progress(share=None if math.isnan(share) else share, text=text))
        else:
            line = text if math.isnan(share) else f"{share:4.0%} {text}"
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield report if progress else None
    finally:
        if width:
            print(file=sys.stderr)
