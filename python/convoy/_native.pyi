from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Action",
    "AppContext",
    "BeaconDecision",
    "BeaconView",
    "Episodes",
    "HeardCar",
    "HeardWarning",
    "Node",
    "NodeState",
    "Outgoing",
    "Received",
    "Registry",
    "Scenario",
    "SeenCar",
    "Simulation",
    "Spacing",
    "Study",
    "View",
    "main",
    "merge_study",
    "read_recording",
]

VERSION: str

_Columns = dict[str, NDArray[Any]]
_EventRow = tuple[float, int, str, str]
_Makers = Sequence[tuple[str, object]]
_Outcomes = tuple[NDArray[np.float32], NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_]]

@final
class SeenCar:
    """The vehicle ahead, as the car estimates it from LiDAR or as its driver sees it."""

    def __deepcopy__(self, _memo: object) -> SeenCar: ...
    @property
    def car(self) -> int:
        """Its number."""

    @property
    def gap_m(self) -> float:
        """From bumper to bumper."""

    @property
    def speed_mps(self) -> float:
        """Its speed."""

    @property
    def accel_mps2(self) -> float:
        """Its acceleration."""

@final
class HeardCar:
    """What the newest beacon of another car said."""

    def __deepcopy__(self, _memo: object) -> HeardCar: ...
    @property
    def car(self) -> int:
        """The sender."""

    @property
    def age_s(self) -> float:
        """The time since it made the beacon."""

    @property
    def x_m(self) -> float:
        """Its centre, east of the map's origin."""

    @property
    def y_m(self) -> float:
        """Its centre, north of the map's origin."""

    @property
    def heading_rad(self) -> float:
        """Anticlockwise from east."""

    @property
    def speed_mps(self) -> float:
        """Its speed."""

    @property
    def accel_mps2(self) -> float:
        """Its acceleration."""

    @property
    def present_speed_mps(self) -> float:
        """Its speed now, if it has kept its acceleration since the beacon."""

    @property
    def target_accel_mps2(self) -> float:
        """The acceleration that it was heading for."""

    @property
    def lane(self) -> int:
        """The lane that it keeps or is heading for, from 0 at its own edge of the road."""

    @property
    def length_m(self) -> float:
        """Its length."""

    @property
    def moves_with_leader(self) -> bool:
        """Whether it and every car ahead of it in its platoon keep a constant gap."""

@final
class HeardWarning:
    """A warning that a car holds."""

    def __deepcopy__(self, _memo: object) -> HeardWarning: ...
    @property
    def origin(self) -> int:
        """The car that raised it."""

    @property
    def urgency(self) -> Literal["stop", "caution", "ease"]:
        """An emergency stop, a collision warning, or the end of such a warning."""

    @property
    def decel_mps2(self) -> float | None:
        """The braking that a stop asks for."""

@final
class Spacing:
    """A gap that grows with speed."""

    def __deepcopy__(self, _memo: object) -> Spacing: ...
    @property
    def standstill_m(self) -> float:
        """The gap at rest."""

    @property
    def headway_s(self) -> float:
        """The time headway; 0 for a constant gap."""

    def __new__(cls, standstill_m: float, headway_s: float) -> Spacing: ...
    def gap_m(self, speed_mps: float) -> float:
        """The gap at a speed."""

@final
class View:
    """All that a controller knows: what its car has sensed and heard. It stays valid after the call."""

    def __deepcopy__(self, _memo: object) -> View: ...
    @property
    def car(self) -> int:
        """The car that is being driven."""

    @property
    def time_s(self) -> float:
        """The simulated time."""

    @property
    def x_m(self) -> float:
        """Its centre, east of the map's origin."""

    @property
    def y_m(self) -> float:
        """Its centre, north of the map's origin."""

    @property
    def speed_mps(self) -> float:
        """Its speed."""

    @property
    def accel_mps2(self) -> float:
        """Its acceleration."""

    @property
    def length_m(self) -> float:
        """Its length."""

    @property
    def lane(self) -> int:
        """The lane that it keeps or is heading for, from 0 at its own edge of the road."""

    @property
    def demand_mps2(self) -> float:
        """The acceleration that the drivetrain is being asked for at this instant."""

    @property
    def planned_mps(self) -> float | None:
        """The speed that the car was told to drive, if it leads. A follower has not heard that."""

    @property
    def spacing(self) -> Spacing:
        """The gap to keep. During a handover it moves gently from the gap that the car had."""

    @property
    def ahead(self) -> SeenCar | Any:
        """The vehicle ahead. It can be `None` only where the controller needs "sight" or is "unassisted"."""

    @property
    def ahead_length_m(self) -> float | None:
        """The length of that vehicle, for a controller that drives by sight."""

    @property
    def brake_lights_ahead(self) -> bool:
        """Whether that vehicle's brake lights are on, for a controller that drives by sight."""

    @property
    def predecessor(self) -> HeardCar | None:
        """The predecessor's newest beacon, if it is fresh and trusted. An unassisted controller gets it however old."""

    @property
    def leader(self) -> HeardCar | None:
        """The same for the platoon's leader."""

    @property
    def warning(self) -> HeardWarning | None:
        """The most urgent warning that the car holds."""

    @property
    def neighbours(self) -> list[HeardCar]:
        """The car's neighbour table, by car number."""

@final
class Action:
    """What a controller wants for the next 0.1 s, where one acceleration does not say it all."""

    def __deepcopy__(self, _memo: object) -> Action: ...
    @property
    def accel_mps2(self) -> float:
        """The acceleration, or the one to start from."""

    @property
    def to_mps2(self) -> float | None:
        """An acceleration to change to evenly."""

    @property
    def lane(self) -> int | None:
        """A lane to change to. Convoy does not check that it is free."""

    def __new__(cls, accel_mps2: float, *, to_mps2: float | None = None, lane: int | None = None) -> Action: ...

@final
class BeaconView:
    """All that a beacon policy knows of its car. Its methods work only during the call that it was given to."""

    def __deepcopy__(self, _memo: object) -> BeaconView: ...
    @property
    def time_s(self) -> float:
        """The simulated time."""

    @property
    def x_m(self) -> float:
        """Its centre, east of the map's origin."""

    @property
    def y_m(self) -> float:
        """Its centre, north of the map's origin."""

    @property
    def heading_rad(self) -> float:
        """Anticlockwise from east."""

    @property
    def speed_mps(self) -> float:
        """Its speed."""

    @property
    def accel_mps2(self) -> float:
        """Its acceleration."""

    @property
    def busy_s(self) -> float:
        """For how long the car has found the channel busy since the start of the run."""

    @property
    def full_power_dbm(self) -> float:
        """The scenario's `radio.power_dbm`."""

    @property
    def airtime_s(self) -> float:
        """How long one beacon takes on the air."""

    def neighbours(self) -> list[HeardCar]:
        """The car's neighbour table, by car number."""

    def sendable_hz(self, hz: float) -> float:
        """The nearest rate for which the radio can reserve resources."""

    def random(self) -> float:
        """A uniform number from 0 to 1, which the run's seed decides."""

@final
class BeaconDecision:
    """Whether to send a beacon now, and when to be woken again. The power is by default the scenario's."""

    @staticmethod
    def wait(wait_s: float) -> BeaconDecision:
        """Stays silent, and wakes again after a time."""

    @staticmethod
    def send(
        wait_s: float,
        *,
        power_dbm: float | None = None,
        contention_window: int | None = None,
        intervals_s: tuple[float, float] | None = None,
    ) -> BeaconDecision:
        """Sends, and wakes again after a time.

        A policy that wakes more often than it sends gives `intervals_s`: the longest time until its next beacon,
        and the period for which a sidelink is to reserve.
        """

    @staticmethod
    def periodic(hz: float, *, power_dbm: float | None = None, contention_window: int | None = None) -> BeaconDecision:
        """Sends, and wakes again in the next period of a rate, at the instant that `beacons.jitter` decides."""

@final
class Node:
    """A car or a roadside unit. It can be a key of a dict."""

    @property
    def car(self) -> int | None:
        """Its number, if it is a car."""

    @property
    def unit(self) -> int | None:
        """Its index, if it is a roadside unit."""

    def __new__(cls, car: int | None = None, unit: int | None = None) -> Node: ...
    def __lt__(self, other: Node, /) -> bool: ...
    def __le__(self, other: Node, /) -> bool: ...
    def __gt__(self, other: Node, /) -> bool: ...
    def __ge__(self, other: Node, /) -> bool: ...

@final
class NodeState:
    """What a node knows of itself. A roadside unit has only a place."""

    def __deepcopy__(self, _memo: object) -> NodeState: ...
    @property
    def x_m(self) -> float:
        """Its centre, east of the map's origin."""

    @property
    def y_m(self) -> float:
        """Its centre, north of the map's origin."""

    @property
    def station_m(self) -> float:
        """Its centre, along the road's reference line."""

    @property
    def heading_rad(self) -> float:
        """Anticlockwise from east."""

    @property
    def speed_mps(self) -> float:
        """Its speed."""

    @property
    def accel_mps2(self) -> float:
        """Its acceleration."""

    @property
    def direction(self) -> Literal["Forward", "Backward"]:
        """The way that it drives along the road."""

    @property
    def lane(self) -> int:
        """The lane that it keeps or is heading for, from 0 at its own edge of the road."""

    @property
    def ahead(self) -> SeenCar | None:
        """The vehicle ahead, for a platoon car whose LiDAR sees one."""

    @property
    def predecessor(self) -> int | None:
        """The car that it follows in its platoon."""

@final
class Received:
    """One frame, at the instant that it arrives."""

    @property
    def sender(self) -> Node:
        """The node that sent it."""

    @property
    def sent_s(self) -> float:
        """When that node handed it to its radio."""

    @property
    def receivers(self) -> list[Node]:
        """The nodes that decoded it."""

    @property
    def beacon(self) -> HeardCar | None:
        """Its beacon, if it has one."""

    @property
    def payload(self) -> Any:
        """A copy of the object that a Python application sent, or `None`."""

@final
class Outgoing:
    """One frame, before the radio takes it."""

    @property
    def sender(self) -> Node:
        """The node that sends it."""

    @property
    def has_beacon(self) -> bool:
        """Whether it carries a beacon."""

    @property
    def bytes(self) -> int:
        """Its size above the link layer."""

    @property
    def payload(self) -> Any:
        """A copy of the object that a Python application sent, or `None`."""

@final
class AppContext:
    """An application's way into the run. It works only during the call that it was given to."""

    @property
    def time_s(self) -> float:
        """The simulated time."""

    def state(self, node: Node) -> NodeState:
        """What a node knows of itself now."""

    def neighbours(self, node: Node) -> list[HeardCar]:
        """A node's neighbour table, by car number."""

    def send(
        self,
        node: Node,
        payload: object,
        *,
        bytes: int,
        power_dbm: float | None = None,
        access: Literal["Background", "BestEffort", "Dcf", "Video", "Voice"] = "BestEffort",
    ) -> None:
        """Broadcasts a copy of any object from a node. It takes airtime by `bytes`, and can be lost."""

    def set_timer(self, node: Node, after_s: float, tag: int = 0) -> None:
        """Has `on_timer` called with this node and tag after a time."""

    def advise(
        self,
        node: Node,
        *,
        max_speed_mps: float | None = None,
        max_accel_mps2: float | None = None,
        lasting_s: float = 0.0,
    ) -> None:
        """Gives a car's driver one limit, for the next decision or for a time. It replaces this application's last."""

    def report(self, node: Node, text: str) -> None:
        """Adds an event to the run's log. The text follows the node's name in a sentence."""

    def random(self) -> float:
        """A uniform number from 0 to 1, which the run's seed decides."""

@final
class Registry:
    def __new__(cls, controllers: _Makers, policies: _Makers, applications: _Makers) -> Registry: ...
    def load(self, name_or_path: str, settings: Sequence[str]) -> Scenario: ...
    def load_ron(self, text: str, settings: Sequence[str]) -> Scenario: ...

@final
class Scenario:
    def changed(self, settings: Sequence[str]) -> Scenario: ...
    def with_seed(self, seed: int) -> Scenario: ...
    def to_ron(self) -> str: ...

@final
class Simulation:
    def __new__(
        cls,
        scenario: Scenario,
        applications: Sequence[tuple[str, object, object]],
        record: Path | None,
        history: Sequence[str] | None,
    ) -> Simulation: ...
    def fork(self, memo: dict[int, Any]) -> Simulation: ...
    def time_s(self) -> float: ...
    def is_finished(self) -> bool: ...
    def advance(self, span_s: float) -> list[_EventRow]: ...
    def finish(self) -> None: ...
    def send(self, command: str) -> None: ...
    def drive(self, car: int, accel_mps2: float | None, lane: int | None) -> None: ...
    def view(self, car: int) -> View: ...
    def set_controller(self, cars: Sequence[int], object: object, traits: object) -> None: ...
    def set_beacon_policy(self, car: int, object: object, traits: object) -> None: ...
    def installed(self) -> tuple[dict[int, Any], dict[int, Any], list[Any]]: ...
    def cars(self, columns: Sequence[str]) -> _Columns: ...
    def history(self) -> _Columns: ...
    def events(self) -> list[_EventRow]: ...
    def overview(self) -> list[tuple[float, list[tuple[float, float]]]]: ...
    def summary(self) -> str: ...
    def close(self) -> None: ...

@final
class Study:
    def __new__(
        cls, name_or_path: str, quick: bool, seeds: int | None, registry: Registry, code_version: str | None
    ) -> Study: ...
    def jobs(self) -> int: ...
    def run(self, out: Path, shard: str, threads: int) -> None: ...

@final
class Episodes:
    def __new__(
        cls, scenario: Scenario, commands: Sequence[str], task: object, count: int, threads: int
    ) -> Episodes: ...
    def features(self) -> list[tuple[str, float, float]]: ...
    def renew(self, index: int, seed: int, record: Path | None) -> None: ...
    def reset(self) -> _Outcomes: ...
    def step(self, actions: NDArray[np.float64]) -> _Outcomes: ...
    def summary(self, index: int) -> str: ...
    def cars(self, index: int) -> _Columns: ...
    def close(self) -> None: ...

def main(arguments: Sequence[str]) -> int: ...
def merge_study(folder: Path) -> None: ...
def read_recording(
    path: Path, columns: Sequence[str]
) -> tuple[_Columns, list[_EventRow], list[tuple[float, str]], list[str], bool]: ...
