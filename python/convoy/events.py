"""Things that happen at an instant."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .table import Table

EventRow = tuple[float, int, str, str]


@dataclass(frozen=True)
class Event:
    """Something that happened to a car."""

    time_s: float
    car: int
    kind: str
    """As in a recording, such as "collision", "fell_back" or "manoeuvre"."""
    details: Any
    """What the kind carries, such as `{"with": 3}` for a collision, or `None`."""
    text: str
    """A sentence, such as "Car 2 collides with car 1"."""


def event_of(row: EventRow) -> Event:
    time_s, car, text, kind = row
    tagged = json.loads(kind)
    return Event(time_s, car, tagged["event"], tagged.get("details"), text)


def event_table(rows: Sequence[EventRow]) -> Table:
    events = [event_of(row) for row in rows]
    return Table(
        time_s=np.array([event.time_s for event in events], dtype=float),
        car=np.array([event.car for event in events], dtype=np.int64),
        kind=np.array([event.kind for event in events], dtype=str),
        text=np.array([event.text for event in events], dtype=str),
    )
