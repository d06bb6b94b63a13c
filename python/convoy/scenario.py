"""A checked description of a run."""

from collections.abc import Mapping
from typing import Any, SupportsIndex

from . import _native, _ron
from ._arguments import StrPath, name_or_path, seed_of
from ._documents import Document, Settings, overrides
from ._registry import Code, registry_of


class Scenario:
    """A scenario that has been read and checked. Load one once to start many runs from it.

    Args:
        source: A built-in name, a dict with the keys of a scenario file, or the path of a scenario, a SUMO
            configuration or a map. Paths within a dict start from the working folder.
        seed: In place of the scenario's.
        settings: Changes by dotted key, such as `{"platoons.0.cars": 4, "radio.tech": "NrMode2"}`.
        code: Your classes that the scenario may name, or a dict from names to classes, objects or controller
            functions. Every run and every car gets a deep copy of its own.
    """

    _checked: _native.Scenario

    def __init__(
        self,
        source: "ScenarioSource",
        *,
        seed: SupportsIndex | None = None,
        settings: Settings | None = None,
        code: Code | None = None,
    ) -> None:
        changes = overrides(settings)
        if isinstance(source, Scenario):
            if code is not None:
                raise TypeError("`code` belongs to the call that loads the scenario")
            checked = source._checked.changed(changes) if changes else source._checked
        elif isinstance(source, Mapping):
            document = Document(source)
            with document.blaming_keys("scenario"):
                checked = registry_of(code).load_ron(document.text, changes)
        else:
            checked = registry_of(code).load(name_or_path(source), changes)
        self._checked = checked if seed is None else checked.with_seed(seed_of(seed))

    def changed(self, settings: Settings | None = None, *, seed: SupportsIndex | None = None) -> "Scenario":
        """The same scenario with some settings or its seed changed."""
        return Scenario(self, seed=seed, settings=settings)

    def to_ron(self) -> str:
        """The text of a scenario file, with every default filled in and every path absolute."""
        return self._checked.to_ron()

    def to_dict(self) -> dict[str, Any]:
        """The same as plain values, which `Scenario` takes back."""
        content: dict[str, Any] = _ron.read(self.to_ron())
        return content

    def __deepcopy__(self, memo: dict[int, Any]) -> "Scenario":
        return self

    def __repr__(self) -> str:
        content = self.to_dict()
        return f"<Scenario of {content['duration_s']:g} s on {content['map']!r}, seed {content['seed']}>"


ScenarioSource = StrPath | Mapping[str, object] | Scenario
