"""Columns of equal length, as pandas and Polars take them."""

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SHOWN_ROWS = 12


class Table(dict[str, NDArray[Any]]):
    """A dict from names to NumPy arrays of equal length. `table.speed_mps` is the same as `table["speed_mps"]`.

    `pandas.DataFrame(table)` and `polars.DataFrame(table)` take it directly. A missing number is NaN, so a column of
    whole numbers that may be missing holds floats. Missing text is empty.
    """

    @classmethod
    def of_rows(cls, rows: Iterable[Mapping[str, Any]]) -> "Table":
        """One row for each dict, such as the summaries of several runs. Nested keys are joined by dots."""
        flat = [dict(_flattened(row, "")) for row in rows]
        names = dict.fromkeys(name for row in flat for name in row)
        return cls({name: column([row.get(name) for row in flat]) for name in names})

    @property
    def row_count(self) -> int:
        """The number of rows. `len` gives the number of columns, as for any dict."""
        return len(next(iter(self.values()), ()))

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name not in self:
            raise AttributeError(f"the table has no column `{name}`")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return f"<Table of {self.row_count} rows: {', '.join(self)}>"

    def _repr_html_(self) -> str:
        rows = [[values[row] for values in self.values()] for row in range(min(self.row_count, _SHOWN_ROWS))]
        return f"{html_table(list(self), rows)}<p>{self.row_count} rows</p>"


def column(values: Sequence[Any]) -> NDArray[Any]:
    """Values of one kind, of which some may be `None`."""
    if any(isinstance(value, str) for value in values):
        return np.array(["" if value is None else value for value in values], dtype=str)
    if None in values:
        return np.array([np.nan if value is None else value for value in values], dtype=float)
    # A seed may not fit a signed integer, and must not be rounded to a float.
    is_huge = all(isinstance(value, int) for value in values) and max(values, default=0) >= 2**63
    return np.array(values, dtype=np.uint64 if is_huge else None)


def _flattened(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    """Under the keys that `expect` and studies use. Lists of plain values become text."""
    name = key.rpartition(".")[2]
    if isinstance(value, list) and (
        name in ("notes", "unnotified_cars") or not all(isinstance(x, Mapping) for x in value)
    ):
        yield key, "; ".join(map(str, value))
    elif isinstance(value, (Mapping, list)):
        for part, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _flattened(entry, f"{key}.{part}" if key else str(part))
    else:
        yield key, value


def html_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """All text is escaped, and a missing number is an empty cell."""

    def cell(value: Any) -> str:
        if value is None or (isinstance(value, float) and np.isnan(value)):
            return ""
        return f"{value:.6g}" if isinstance(value, float) else html.escape(str(value))

    head = "".join(f"<th>{html.escape(name)}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"
