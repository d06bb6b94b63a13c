"""Checks of arguments that several functions take."""

import operator
import os
from collections.abc import Iterable
from pathlib import Path
from typing import SupportsIndex

from .errors import FileError, InvalidInputError

StrPath = str | os.PathLike[str]


def whole(name: str, value: SupportsIndex, least: int = 0, most: int = 2**32 - 1) -> int:
    """An integer within bounds."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` must be a whole number, and not {value!r}") from None
    if not least <= number <= most:
        raise InvalidInputError(f"`{name}` is {number}\n  help: use {least} to {most}", name)
    return number


def seed_of(value: SupportsIndex) -> int:
    return whole("seed", value, most=2**64 - 1)


def cars_of(cars: SupportsIndex | Iterable[SupportsIndex]) -> list[int]:
    """One car's number, or several."""
    is_many = isinstance(cars, Iterable) and getattr(cars, "ndim", 1) > 0
    numbers = [whole("car", car) for car in (cars if is_many else [cars])]  # type: ignore[union-attr, arg-type]
    if not numbers:
        raise InvalidInputError("no car is chosen\n  help: give a car's number, or a list of numbers")
    return list(dict.fromkeys(numbers))


def new_file(path: StrPath | None, overwrite: bool) -> Path | None:
    """The path of a file that may be written."""
    if path is not None and not overwrite and Path(path).exists():
        raise FileError(f"{Path(path)}: this file exists\n  help: choose another name, or pass `overwrite=True`")
    return None if path is None else Path(path)


def name_or_path(source: StrPath) -> str:
    """Only a string can be a built-in name."""
    return source if isinstance(source, str) else str(Path(source).absolute())


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def columns_of(names: Iterable[str]) -> list[str]:
    """The named columns of a table of cars over time, after those that tell its rows apart."""
    return list(dict.fromkeys(["time_s", "car", *([names] if isinstance(names, str) else names)]))
