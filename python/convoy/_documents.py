"""Dicts as scenarios, studies and settings, with errors that name the key in place of a line."""

import contextlib
import re
from collections.abc import Iterator, Mapping

from . import _ron
from .errors import ConvoyError

Settings = Mapping[str, object]
Command = str | Mapping[str, object]


def command_text(command: Command) -> str:
    """A command as a timeline writes it."""
    return command if isinstance(command, str) else _ron.write(command)


def overrides(settings: Settings | None) -> list[str]:
    """Each setting as `--set` takes it."""
    if settings is None:
        return []
    if not isinstance(settings, Mapping):
        raise TypeError(f'settings must be a dict such as {{"platoons.0.cars": 4}}, and not {settings!r}')
    return [f"{key}={_ron.write(value, key)}" for key, value in _flattened(settings, "")]


def _flattened(settings: Settings, prefix: str) -> Iterator[tuple[str, object]]:
    """A nested dict changes only the keys that it names. Set whole, it would put the others back to their defaults."""
    for key, value in settings.items():
        if is_section(value) and not _is_optional(f"{prefix}{key}") and prefix.count(".") < _ron.MAX_DEPTH:
            yield from _flattened(value, f"{prefix}{key}.")  # type: ignore[arg-type]
        else:
            yield f"{prefix}{key}", value


def is_section(value: object) -> bool:
    return isinstance(value, Mapping) and bool(value) and not _ron.is_choice_with_settings(value)


def _is_optional(key: str) -> bool:
    """Such a section may be `None`, and then has no keys to change."""
    return key in ("origin", "roadside.cellular")


class Document:
    """A dict as the text of a file, in which every value has a line of its own."""

    def __init__(self, content: Mapping[str, object]) -> None:
        lines = list(_ron.lines({"version": 1, **content}))
        self._keys = [key for key, _ in lines]
        self.text = "".join(f"{line}\n" for _, line in lines)

    @contextlib.contextmanager
    def blaming_keys(self, file: str) -> Iterator[None]:
        """Rewrites an error at a line of this text, which the user has never seen."""
        try:
            yield
        except ConvoyError as error:
            place = rf"{re.escape(file)}:(\d+):\d+: (?:`([\w.]*)`: )?(.*)\n.*\n.*\n"
            found = re.match(place, str(error))
            if found is None:
                raise
            key = found[2] or self._keys[min(int(found[1]), len(self._keys)) - 1]
            message = f"`{key or 'the dict'}`: {found[3]}\n{str(error)[found.end() :]}"
            raise type(error)(message, key or None) from None
