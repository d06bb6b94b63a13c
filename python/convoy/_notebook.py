"""A run in a notebook: its main figures, and plots of its course as SVG."""

import html
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .batch import Floats
from .table import html_table

Overview = Sequence[tuple[float, Sequence[tuple[float, float]]]]
"""For each instant, its time and each car's station and speed."""

_FIGURES = [
    "collisions",
    "min_gap_m",
    "min_ttc_s",
    "tet_s",
    "notify_all_ms",
    "string_stability",
    "flow_veh_h",
    "pdr",
    "cbr",
    "state_hash",
]
# From slow to fast. They grow darker in order, so that they can be told apart without seeing colour.
_COLOURS = ["#f2b701", "#ef8a2b", "#d9583f", "#b0346a", "#7a2a86", "#3f2785", "#141b52"]
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 680, 260, 64, 16, 30, 40


def run_html(summary: Mapping[str, Any], overview: Overview) -> str:
    title = f"<b>{html.escape(summary['scenario'])}</b>, seed {summary['seed']}, at {summary['time_s']:g} s"
    apps = {f"apps.{app}.{name}": value for app, own in summary["apps"].items() for name, value in own.items()}
    figures = {name: summary[name] for name in _FIGURES} | apps
    failed = [f"failed: {check['metric']}" for check in summary["expectations"] if not check["passed"]]
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in [*failed, *summary["notes"]])
    table = html_table(list(figures), [list(figures.values())])
    return f"<div><p>{title}</p>{table}<ul>{notes}</ul>{_plots(overview)}</div>"


def _plots(overview: Overview) -> str:
    times_s = np.array([time_s for time_s, _ in overview])
    cars = np.array([cars for _, cars in overview], dtype=float)
    if len(times_s) < 2 or np.isnan(cars).all():
        return ""
    stations_m, speeds_mps = cars[..., 0], cars[..., 1]
    fastest_mps = max(float(np.nanmax(speeds_mps)), 1.0)
    # A number that has gone to another vehicle between two instants is no line.
    is_drawn = np.abs(np.diff(stations_m, axis=0)) <= 2 * fastest_mps * np.diff(times_s)[:, None]
    step_mps = fastest_mps / len(_COLOURS)
    shades = np.minimum(np.nan_to_num(speeds_mps[1:]) // step_mps, len(_COLOURS) - 1)
    legend = "".join(
        f'<text x="{_LEFT + 88 * shade}" y="18"><tspan fill="{colour}">■</tspan> ≥ {shade * step_mps:.1f} m/s</text>'
        for shade, colour in enumerate(_COLOURS)
    )
    by_speed = [(colour, is_drawn & (shades == shade)) for shade, colour in enumerate(_COLOURS)]
    return _plot(times_s, stations_m, "station (m)", by_speed, legend) + _plot(
        times_s, speeds_mps, "speed (m/s)", [(_COLOURS[-2], is_drawn)], ""
    )


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers from at most `low` to at least `high`."""
    span = max(high - low, 1e-3 * abs(high), 0.1)
    decade = 10.0 ** math.floor(math.log10(span / 5))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= span / 6)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _plot(
    times_s: Floats, values: Floats, label: str, layers: Sequence[tuple[str, NDArray[np.bool_]]], legend: str
) -> str:
    """`values` has a column for each car. A layer has a colour, and says which pieces between instants it draws."""
    x_ticks, y_ticks = _ticks(times_s[0], times_s[-1]), _ticks(np.nanmin(values), np.nanmax(values))
    right, bottom = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM

    def x_of(time_s: Any) -> Any:
        return np.interp(time_s, [x_ticks[0], x_ticks[-1]], [_LEFT, right])

    def y_of(value: Any) -> Any:
        return np.interp(value, [y_ticks[0], y_ticks[-1]], [bottom, _TOP])

    parts = [f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>', legend]
    for tick in x_ticks:
        parts.append(f'<path d="M{x_of(tick):.1f} {_TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x_of(tick):.1f}" y="{bottom + 16}" text-anchor="middle">{tick:.7g}</text>')
    for tick in y_ticks:
        parts.append(f'<path d="M{_LEFT} {y_of(tick):.1f}H{right}" stroke="#ddd"/>')
        parts.append(f'<text x="{_LEFT - 6}" y="{y_of(tick) + 4:.1f}" text-anchor="end">{tick:.7g}</text>')
    parts.append(f'<text x="{(_LEFT + right) / 2}" y="{_HEIGHT - 6}" text-anchor="middle">time (s)</text>')
    parts.append(
        f'<text transform="translate(14 {(_TOP + bottom) / 2}) rotate(-90)" text-anchor="middle">{label}</text>'
    )
    xs, ys = x_of(times_s), y_of(values)
    for colour, pieces in layers:
        path = "".join(_lines(xs, ys[:, car], pieces[:, car]) for car in range(values.shape[1]))
        parts.append(f'<path class="cars" d="{path}" fill="none" stroke="{colour}" stroke-width="0.9"/>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" role="img" '
        f'aria-label="{label} against time" font-family="sans-serif" font-size="12" fill="#222" '
        f'style="display: block">{"".join(parts)}</svg>'
    )


def _lines(xs: Floats, ys: Floats, pieces: NDArray[np.bool_]) -> str:
    path = []
    for is_drawn, group in itertools.groupby(range(len(pieces)), key=lambda index: bool(pieces[index])):
        if is_drawn:
            starts = list(group)
            path.append("M" + " ".join(f"{xs[at]:.1f} {ys[at]:.1f}" for at in [*starts, starts[-1] + 1]))
    return "".join(path)
