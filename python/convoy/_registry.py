"""Python classes under names that scenarios and studies can use."""

import difflib
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native, _ron
from ._traits import ApplicationTraits, ControllerTraits, PolicyTraits
from .errors import ConvoyError
from .slots import Application, BatchController, BeaconPolicy, Controller

Code = Iterable[type] | Mapping[str, Any]
"""Classes, which go by their own names, or a dict from names to classes, objects or controller functions."""

_SLOTS: list[tuple[tuple[type, ...], Callable[[Any], object]]] = [
    ((Controller, BatchController), ControllerTraits.of),
    ((BeaconPolicy,), PolicyTraits.of),
    ((Application,), ApplicationTraits.of),
]


class Maker:
    """Turns a choice such as `Wary(gain: 2)` into an object. A `ValueError` refuses the choice's settings."""

    def __init__(self, name: str, code: Any, traits_of: Callable[[Any], object]) -> None:
        self._name, self._code, self._traits_of = name, code, traits_of
        self._defaults = _defaults_of(code) if isinstance(code, type) else {}

    def _settings(self, choice: str) -> dict[str, Any]:
        written = _ron.read(choice)
        given = written[self._name] if isinstance(written, dict) else {}
        if not isinstance(given, dict):
            raise ValueError(f"its settings need names, as in `{self._name}(name: value)`")
        for key, value in given.items():
            if key not in self._defaults:
                close = difflib.get_close_matches(key, self._defaults, 1) or list(self._defaults)
                raise ValueError(f"unknown key `{key}`; `{self._name}` has: {', '.join(close) or 'no settings'}")
            _check_kind(key, value, self._defaults[key])
        return given

    def complete(self, choice: str) -> str:
        settings = {key: _as_text(value) for key, value in self._defaults.items() if _is_plain(value)}
        settings |= {key: _as_text(value) for key, value in self._settings(choice).items()}
        fields = ", ".join(f"{key}: {_ron.write(value)}" for key, value in settings.items())
        return f"{self._name}({fields})" if fields else self._name

    def make(self, choice: str) -> tuple[object, object]:
        settings = {key: _as_given(value, self._defaults[key]) for key, value in self._settings(choice).items()}
        for key, default in self._defaults.items():
            if default is inspect.Parameter.empty and key not in settings:
                raise ValueError(f"the key `{key}` is missing")
        made = self._code(**settings) if isinstance(self._code, type) else self._code
        return made, self._traits_of(made)


def _defaults_of(cls: type) -> dict[str, Any]:
    parameters = inspect.signature(cls).parameters.values()
    named = (each for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY))
    return {each.name: each.default for each in named}


def _is_plain(value: object) -> bool:
    """Whether a default comes back from RON as it went in. Any other is left to the constructor."""
    if type(value) in (list, tuple):
        return all(type(entry) in (bool, int, float, str) for entry in value)  # type: ignore[attr-defined]
    return value is None or type(value) in (bool, int, float, str)


def _as_text(value: Any) -> Any:
    """Marks strings and floats, so that they come back as what they are."""
    if isinstance(value, (list, tuple)):
        return [_as_text(entry) for entry in value]
    if isinstance(value, float) and value.is_integer():
        return _ron.Raw(repr(value))
    return _ron.Text(value) if isinstance(value, str) else value


def _as_given(value: Any, default: Any) -> Any:
    """RON has one kind of sequence, and writes a whole float as it would an integer."""
    if isinstance(value, (list, tuple)):
        return (tuple if isinstance(default, tuple) else list)(_as_given(entry, None) for entry in value)
    if isinstance(value, str):
        return str(value)
    return float(value) if isinstance(default, float) and type(value) is int else value


def _check_kind(key: str, value: object, default: object) -> None:
    """A string where a flag or a number belongs would otherwise be true, or fail in the middle of a run."""
    for kinds, what in [((bool,), "true or false"), ((int, float), "a number"), ((str, _ron.Text), "text in quotes")]:
        if type(default) in kinds and type(value) not in kinds:
            raise ValueError(f"`{key}` must be {what}, and not {value!r}")


def registry_of(code: Code | None) -> _native.Registry:
    makers: list[list[tuple[str, Maker]]] = [[] for _ in _SLOTS]
    for name, each in named(code).items():
        cls = each if isinstance(each, type) else type(each)
        slot = next((slot for slot, (bases, _) in enumerate(_SLOTS) if issubclass(cls, bases)), None)
        if slot is None and (isinstance(each, type) or not callable(each)):
            raise TypeError(f"{name} derives from none of Controller, BatchController, BeaconPolicy and Application")
        makers[slot or 0].append((name, Maker(name, each, _SLOTS[slot or 0][1])))
    return _native.Registry(*makers)


def named(code: Code | None) -> dict[str, Any]:
    if code is None or isinstance(code, Mapping):
        return dict(code or {})
    classes = [code] if isinstance(code, type) else list(code)
    if not all(isinstance(each, type) for each in classes):
        raise TypeError('a list in `code` takes classes; name a function or an object, as in {"Mine": follow}')
    by_name = {each.__name__: each for each in classes}
    if len(by_name) < len(set(classes)):
        raise ConvoyError("two classes in `code` have one name\n  help: give `code` as a dict from names to classes")
    return by_name
