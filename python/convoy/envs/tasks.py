"""The scenario and the rules of each task, from its options. docs/learning.md describes them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from gymnasium import spaces

from .. import _native
from .._arguments import whole
from .._documents import Command, Settings, command_text, overrides
from ..errors import InvalidInputError
from ..scenario import Scenario

Speeds = tuple[float, float] | None
Commands = Sequence[Command]

_SPEEDS_MPS = (5.0, 30.0)
_RATES = 5


@dataclass(frozen=True)
class _Following:
    agents: list[tuple[int, int]]
    hears_leader: bool
    is_autopilot: bool
    speeds_mps: Speeds
    standstill_m: float
    headway_s: float


@dataclass(frozen=True)
class _BeaconRate:
    price_m: float
    max_load_hz: float
    speeds_mps: Speeds


@dataclass(frozen=True)
class Task:
    scenario: Scenario
    commands: list[str]
    rules: _Following | _BeaconRate

    def episodes(self, count: int = 1, threads: int = 1) -> _native.Episodes:
        return _native.Episodes(self.scenario._checked, self.commands, self.rules, count, threads)

    def agent_cars(self) -> list[int]:
        return [car for car, _ in self.rules.agents] if isinstance(self.rules, _Following) else [0]

    def action_space(self) -> spaces.Space[Any]:
        return spaces.Discrete(_RATES) if isinstance(self.rules, _BeaconRate) else spaces.Box(-1, 1, (1,), np.float32)


def observation_space(episodes: _native.Episodes) -> spaces.Space[Any]:
    _, low, high = zip(*episodes.features(), strict=True)
    return spaces.Box(np.array(low, np.float32), np.array(high, np.float32))


def observation_names(episodes: _native.Episodes) -> tuple[str, ...]:
    return tuple(name for name, _, _ in episodes.features())


def _within(name: str, value: float, least: float, most: float) -> float:
    if not least <= value <= most:
        raise InvalidInputError(f"`{name}` is {value}\n  help: use {least:g} to {most:g}", name)
    return float(value)


def _scenario(
    platoon: Mapping[str, object], duration_s: float, speeds_mps: Speeds, settings: Settings | None
) -> tuple[Scenario, Speeds]:
    """Also gives the leader's random speeds, which a profile in the settings replaces."""
    if speeds_mps is not None:
        least_mps, most_mps = speeds_mps
        speeds_mps = (_within("speeds_mps", least_mps, 0, 60), _within("speeds_mps", most_mps, least_mps, 60))
    leader = {"Constant": {"speed_mps": sum(speeds_mps or _SPEEDS_MPS) / 2}}
    base = {
        "map": "straight",
        "duration_s": duration_s,
        "platoons": [{**platoon, "leader": leader}],
        "metrics": {"awareness": False},
    }
    keys = [setting.partition("=")[0] for setting in overrides(settings)]
    has_profile = any(key in ("platoons", "platoons.0") or key.startswith("platoons.0.leader") for key in keys)
    if "seed" in keys:
        raise InvalidInputError("an episode's seed is no setting\n  help: pass it to `reset`", "seed")
    return Scenario(base, settings=settings), None if has_profile else speeds_mps


def _losses(loss: float, burst_packets: float) -> list[str]:
    loss, burst_packets = _within("loss", loss, 0, 1), _within("burst_packets", burst_packets, 1, 10_000)
    if loss == 0:
        return []
    if burst_packets == 1 or loss == 1:
        return [f"Impair(Loss(probability: {loss!r}))"]
    # A good spell has at least one packet.
    good_packets = burst_packets * (1 - _within("loss", loss, 1e-5, burst_packets / (burst_packets + 1))) / loss
    return [f"Impair(Burst(good_packets: {max(good_packets, 1.0)!r}, lost_packets: {burst_packets!r}))"]


def _texts(commands: Commands) -> list[str]:
    if isinstance(commands, (str, Mapping)):
        raise TypeError("`commands` must be a list")
    return [command_text(command) for command in commands]


def following(
    *,
    cars: int,
    car: int | None,
    hears_leader: bool,
    loss: float = 0.3,
    burst_packets: float = 1,
    headway_s: float = 0.8,
    duration_s: float = 60,
    speeds_mps: Speeds = _SPEEDS_MPS,
    autopilot: str | None = None,
    commands: Commands = (),
    settings: Settings | None = None,
) -> Task:
    """Without `car`, every follower has an agent."""
    platoon = {
        "cars": whole("cars", cars, 2, 1_000),
        "headway": {"Fixed": headway_s},
        "controller": autopilot or "Cacc",
    }
    scenario, speeds_mps = _scenario(platoon, duration_s, speeds_mps, settings)
    # The settings may have changed the platoon.
    final: dict[str, Any] = next(iter(scenario.to_dict()["platoons"]), {"cars": 0})
    last = whole("cars", final["cars"], 2, 1_000) - 1
    headway_s = final["headway"]["Fixed"] if isinstance(final["headway"], dict) else headway_s
    agents = [(each, each) for each in range(1, last + 1)] if car is None else [(whole("car", car, 1, last), last)]
    rules = _Following(
        agents, hears_leader, autopilot is not None, speeds_mps, final["control"]["standstill_gap_m"], headway_s
    )
    texts = _texts(commands)
    if loss and any(re.match(r"\s*Impair\s*\(\s*(Loss|Burst)", text) for text in texts):
        raise InvalidInputError("a command would replace the option `loss`\n  help: pass `loss=0`", "commands")
    return Task(scenario, _losses(loss, burst_packets) + texts, rules)


def follow(**options: Any) -> Task:
    return following(cars=2, car=1, hears_leader=False, **options)


def platoon(*, cars: int = 6, car: int | None = 3, burst_packets: float = 5, **options: Any) -> Task:
    return following(cars=cars, car=car, hears_leader=True, burst_packets=burst_packets, **options)


def beacon_rate(
    *,
    cars: int = 10,
    price_m: float = 2,
    max_load_hz: float = 1_200,
    duration_s: float = 60,
    speeds_mps: Speeds = _SPEEDS_MPS,
    commands: Commands = (),
    settings: Settings | None = None,
) -> Task:
    # On ACC, the traffic is the same whatever the agent sends.
    cars_on_acc = {"cars": whole("cars", cars, 2, 1_000), "controller": "Acc", "headway": {"Fixed": 1.2}}
    # The episode begins after a first second.
    scenario, speeds_mps = _scenario(cars_on_acc, _within("duration_s", duration_s, 1, 1e6) + 1, speeds_mps, settings)
    rules = _BeaconRate(_within("price_m", price_m, 0, 1e6), _within("max_load_hz", max_load_hz, 0, 20_000), speeds_mps)
    return Task(scenario, _texts(commands), rules)
