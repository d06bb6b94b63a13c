"""What the single, the vector and the team environments have in common."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._arguments import new_file
from ..errors import InvalidInputError
from ..table import Table


def flat(actions: Any) -> NDArray[np.float64]:
    return np.asarray(actions, dtype=np.float64).reshape(-1)


def recording_of(options: Mapping[str, Any] | None) -> Path | None:
    """The file that the options of `reset` ask the episode to be recorded to."""
    return new_file(options.get("record"), options.get("overwrite", False)) if options else None


def refuse_rendering(render_mode: str | None) -> None:
    if render_mode is not None:
        remedy = 'record an episode with `reset(options={"record": "episode.mcap"})`, and replay it in the viewer'
        raise InvalidInputError(f"there is no render mode {render_mode!r}\n  help: {remedy}", "render_mode")


class Inspectable:
    """The truth about an episode, for judging an agent. The agent itself should not use it."""

    _episodes: _native.Episodes

    def _renew(self, index: int, chance: np.random.Generator, record: Path | None = None) -> None:
        self._episodes.renew(index, int(chance.integers(2**63)), record)

    def summary(self, index: int = 0) -> dict[str, Any]:
        """The figures of an episode so far, as `Simulation.summary` gives them. `index` is its place in a vector."""
        figures: dict[str, Any] = json.loads(self._episodes.summary(index))
        return figures

    def cars(self, index: int = 0) -> Table:
        """The true state of an episode's cars, as `Simulation.cars` gives it."""
        return Table(self._episodes.cars(index))
