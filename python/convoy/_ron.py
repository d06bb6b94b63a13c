"""Plain Python values as RON, the notation of Convoy's files, and back.

A dict is a struct. A string that starts with a capital is a choice, such as `Dsrc` or `Fixed(0.8)`, unless its key
holds text. A dict with one such key is a choice with settings, such as `{"Fixed": 0.8}`.
"""

import ast
import dataclasses
import math
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .errors import InvalidInputError

MAX_DEPTH = 64

# The last parts of the keys whose strings are text, whatever they look like. A test compares them with the files.
_TEXT_KEY = re.compile(
    r"(^|\.)(description|map|file|routes|additional|metric|light|\w+_column|(?<!warnings\.)route"
    r"|scenario|set|name|key|template|label|metrics|x|y|by|only)(\.\d+)*$"
)
_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_CHOICE = re.compile(r"[A-Z]\w*(\s*\(.*\))?|\(.*\)|\[.*\]", re.ASCII | re.DOTALL)
_TOKEN = re.compile(
    r"""(?:\s|//[^\n]*|/\*.*?\*/)*("(?:[^"\\]|\\.)*"|r(\#*)".*?"\2|[-+]?[\w.]+(?:(?<=\d[eE])[-+]\d+)?|\S)""", re.DOTALL
)
_WORDS = {"true": True, "false": False, "None": None, "inf": math.inf, "-inf": -math.inf, "NaN": math.nan}


class Text(str):
    """A string that is never a choice."""


class Raw(str):
    """A string that is RON already."""


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"[\x00-\x1f]", lambda found: f"\\u{{{ord(found[0]):x}}}", escaped) + '"'


def lines(value: object, key: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """Each line of a value's RON, with the dotted key that the line belongs to."""
    if depth > MAX_DEPTH:
        raise InvalidInputError(f"`{key[:80]}` nests too deep\n  help: nest at most {MAX_DEPTH} levels", key)
    value = _plain(value)
    if isinstance(value, Mapping):
        yield from _mapping_lines(value, key, depth)
    elif isinstance(value, (list, tuple)):
        brackets = "()" if _is_pair_key(key) else "[]"
        entries = (("", entry, _under(key, index)) for index, entry in enumerate(value))
        yield from _bracketed(brackets[0], entries, brackets[1], key, depth)
    else:
        yield key, _scalar(value, key)


def write(value: object, key: str = "") -> str:
    """A value's RON on one line."""
    text = ""
    for _, line in lines(value, key):
        text = text.removesuffix(", ") + line if line[0] in ")]" else text + line
        text += " " if line.endswith(",") else ""
    return text


def _is_pair_key(key: str) -> bool:
    return re.search(r"(^|\.)only\.\d+$", key) is not None


def _under(key: str, part: object) -> str:
    return f"{key}.{part}" if key else str(part)


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        # The shortest digits that give a float32 back are the number that its user meant.
        return float(str(value)) if isinstance(value, np.floating) else value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(value, os.PathLike):
        return Text(os.path.abspath(value))  # noqa: PTH100
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        raise InvalidInputError(
            f"{value!r} is an object, and settings are plain values\n  help: pass its class in `code`, and name it "
            f'here, as in {{"{type(value).__name__}": {{...}}}}'
        )
    return value


def _scalar(value: object, key: str) -> str:
    if value is None:
        return "None"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # A count may come as a float, as from `numpy.linspace`. Any key of a float takes an integer too.
        return "NaN" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, Raw):
        return value
    if isinstance(value, str):
        is_choice = not isinstance(value, Text) and _CHOICE.fullmatch(value) and not _TEXT_KEY.search(key)
        return value.replace("\n", " ") if is_choice else quoted(value)
    raise InvalidInputError(
        f"`{key}` is a {type(value).__name__}\n  help: use numbers, strings, paths, lists and dicts", key
    )


def is_choice_with_settings(value: object) -> bool:
    return isinstance(value, Mapping) and len(value) == 1 and str(next(iter(value)))[:1].isupper()


def _mapping_lines(value: Mapping[Any, object], key: str, depth: int) -> Iterator[tuple[str, str]]:
    for name in value:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            remedy = "nest a dict for each part of a key; dotted keys belong in `settings`"
            raise InvalidInputError(f"unknown key `{_under(key, name)}`\n  help: {remedy}", _under(key, name))
    opening, fields = "(", value
    if is_choice_with_settings(value):
        [(name, settings)] = value.items()
        if not isinstance(settings, Mapping) or is_choice_with_settings(settings):
            is_text = name == "Cycle" and isinstance(settings, str)
            yield from _bracketed(f"{name}(", [("", Text(settings) if is_text else settings, key)], ")", key, depth)
            return
        opening, fields = f"{name}(", settings
    entries = ((f"{name}: ", entry, _under(key, name)) for name, entry in fields.items())
    yield from _bracketed(opening, entries, ")", key, depth)


def _bracketed(
    opening: str, entries: Iterable[tuple[str, object, str]], closing: str, key: str, depth: int
) -> Iterator[tuple[str, str]]:
    yield key, opening
    for label, entry, entry_key in entries:
        inner = list(lines(entry, entry_key, depth + 1))
        inner[0] = (inner[0][0], label + inner[0][1])
        inner[-1] = (inner[-1][0], inner[-1][1] + ",")
        yield from inner
    yield key, closing


def read(text: str) -> Any:
    """The plain value of RON that Convoy has already accepted."""
    tokens = [found[1] for found in _TOKEN.finditer(text)][::-1]
    return _read_value(tokens)


def _read_value(tokens: list[str]) -> Any:
    token = tokens.pop()
    if token == "[":
        return [value for _, value in _read_entries(tokens, "]")]
    if token == "(":
        entries = _read_entries(tokens, ")")
        return tuple(value for _, value in entries) if entries and not entries[0][0] else dict(entries)
    if token.startswith('"'):
        escaped = re.sub(r"\\(?:u\{(\w+)\}|.)", lambda found: f"\\U{found[1]:0>8}" if found[1] else found[0], token)
        return Text(ast.literal_eval(escaped.replace("\n", "\\n")))
    if token.startswith(('r"', "r#")):
        return Text(token[1:].strip("#")[1:-1])
    if token in _WORDS:
        return _WORDS[token]
    if not _NAME.fullmatch(token):
        return int(token) if re.fullmatch(r"[-+]?[\d_]+", token) else float(token)
    if not tokens or tokens[-1] != "(":
        return token
    settings = _read_value(tokens)
    settings = settings[0] if isinstance(settings, tuple) and len(settings) == 1 else settings
    return settings if token == "Some" else {token: settings}


def _read_entries(tokens: list[str], closing: str) -> list[tuple[str, Any]]:
    entries = []
    while tokens[-1] != closing:
        name = ""
        if tokens[-2] == ":":
            name, _ = tokens.pop(), tokens.pop()
        entries.append((name, _read_value(tokens)))
        if tokens[-1] == ",":
            tokens.pop()
    tokens.pop()
    return entries
