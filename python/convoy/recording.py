"""A recording as tables."""

import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._arguments import StrPath, columns_of
from .events import event_table
from .table import Table


@dataclass(frozen=True, eq=False)
class Recording:
    """What an MCAP file of Convoy's holds."""

    cars: Table
    """One row for each car on the road in every 0.1 s, with the columns of `cars.csv` rounded to four decimals."""
    events: Table
    """With the columns `time_s`, `car`, `kind` and `text`."""
    commands: Table
    """With the columns `time_s` and `command`."""
    figures: Table
    """One row for each 0.1 s, with the figures so far."""
    summary: dict[str, Any]
    """The figures of the last frame, as `Simulation.summary` gives them."""


def read_recording(path: StrPath, *, columns: Iterable[str] | None = None) -> Recording:
    """Reads a recording from Python, the command line or the viewer. A file that was cut off gives a warning.

    Args:
        path: The MCAP file.
        columns: The columns of `cars` to keep beside `time_s` and `car`. A long run may not fit in memory with all.
    """
    kept = [] if columns is None else columns_of(columns)
    cars, events, commands, figures, was_cut = _native.read_recording(Path(path), kept)
    summary = json.loads(figures[-1])
    if was_cut:
        warnings.warn(f"{Path(path)} was cut off, and ends at {summary['time_s']:g} s", stacklevel=2)
    return Recording(
        Table(cars),
        event_table(events),
        Table(
            time_s=np.array([time_s for time_s, _ in commands], dtype=float),
            command=np.array([command for _, command in commands], dtype=str),
        ),
        Table.of_rows(map(json.loads, figures)),
        summary,
    )
