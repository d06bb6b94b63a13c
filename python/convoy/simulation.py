"""One run, which advances only when told to."""

import copy
import json
import warnings
from collections.abc import Callable, Iterable
from types import TracebackType
from typing import Any, SupportsIndex

from . import _native
from ._arguments import StrPath, cars_of, columns_of, new_file, whole
from ._documents import Command, Settings, command_text
from ._native import BeaconDecision, BeaconView, View
from ._notebook import run_html
from ._registry import Code
from ._traits import ApplicationTraits, ControllerTraits, PolicyTraits
from .events import Event, event_of, event_table
from .scenario import Scenario, ScenarioSource
from .slots import Application, BatchController, BeaconPolicy, Controller, Needs
from .table import Table

Cars = SupportsIndex | Iterable[SupportsIndex]


class Simulation:
    """One run of a scenario. One scenario, seed and list of commands always give the same result.

    Args:
        scenario: A `Scenario`, or anything that one can be made from.
        seed: In place of the scenario's.
        settings: Changes by dotted key, such as `{"platoons.0.cars": 4}`.
        code: Your classes that the scenario or a command may name.
        applications: Objects to run on every node. Their figures go by the names of their classes.
        record: An MCAP file to write, which the viewer replays and films. It is closed when the run ends, or by
            `close`.
        overwrite: Whether that file may exist already.
        history: Whether to keep every event, and the cars' states in every 0.1 s. A list keeps only those columns.
    """

    __slots__ = ("__weakref__", "_run")

    def __init__(
        self,
        scenario: ScenarioSource,
        *,
        seed: SupportsIndex | None = None,
        settings: Settings | None = None,
        code: Code | None = None,
        applications: Iterable[Application] = (),
        record: StrPath | None = None,
        overwrite: bool = False,
        history: bool | Iterable[str] = False,
    ) -> None:
        checked = Scenario(scenario, seed=seed, settings=settings, code=code)._checked
        added = [(type(each).__name__, each, ApplicationTraits.of(each)) for each in applications]
        columns = columns_of(history) if isinstance(history, Iterable) else [] if history else None
        self._run = _native.Simulation(checked, added, new_file(record, overwrite), columns)

    @property
    def time_s(self) -> float:
        """The simulated time."""
        return self._run.time_s()

    @property
    def is_finished(self) -> bool:
        """Whether the scenario's duration is over."""
        return self._run.is_finished()

    def step(self, seconds: float = 0.1) -> list[Event]:
        """Advances by exactly this time, or to the end of the run, and returns what happened meanwhile.

        A time that ends within one of the scenario's steps cuts that step in two, which changes the `state_hash`.
        """
        rows = self._run.advance(seconds)
        return [event_of(row) for row in rows] if rows else []

    def run(self) -> dict[str, Any]:
        """Runs to the end, and returns the `summary`."""
        self._run.finish()
        return self.summary()

    def summary(self) -> dict[str, Any]:
        """The figures so far, with the keys of `convoy run --json`. A figure with no data is `None`."""
        figures: dict[str, Any] = json.loads(self._run.summary())
        return figures

    def send(self, command: Command) -> None:
        """Gives a command for the present instant, as a timeline entry would.

        Write it as in a scenario file, `"EmergencyBrake(car: 0)"`, or as a dict, `{"EmergencyBrake": {"car": 0}}`.
        """
        self._run.send(command_text(command))

    def cars(self, *columns: str) -> Table:
        """The true state of every car, by car number, with the columns of `cars.csv`. Naming a few is quicker.

        A car that is off the road has the `mode` "absent".
        """
        return Table(self._run.cars(list(columns)))

    def view(self, car: SupportsIndex) -> View:
        """What a platoon car has sensed and heard, as an unassisted controller would get it now.

        With `metrics.awareness` off, its `neighbours` are empty unless some code in the run uses them.
        """
        return self._run.view(whole("car", car))

    def drive(self, car: SupportsIndex, accel_mps2: float | None, *, lane: SupportsIndex | None = None) -> None:
        """Makes a platoon car hold an acceleration, from its next control period on. Nothing keeps it from crashing.

        With `None` its controller drives again. `lane` also makes it change to that lane, though a follower then
        returns to its predecessor's. An emergency stop of the car overrules it until `Resume`.
        """
        self._run.drive(whole("car", car), accel_mps2, None if lane is None else whole("lane", lane))

    def set_controller(
        self,
        car: Cars,
        controller: Controller | BatchController | Callable[[Any], Any],
        *,
        needs: Needs | None = None,
        batch: bool | None = None,
    ) -> None:
        """Hands platoon cars over to your controller, from their next control period on.

        Args:
            car: A car's number, or several. The first of several cars gets the object itself, and each other a deep
                copy. A batch controller serves them all as one object.
            controller: A function from a `View` to an acceleration, a `Controller` or a `BatchController`.
            needs: What it drives on. By default it only has to follow the car ahead, and is called whenever there
                is one. A car that leads needs "unassisted".
            batch: True if a function takes `Views`, and returns an array.
        """
        cars, traits = cars_of(car), ControllerTraits.of(controller, needs, batch)
        for each in cars:
            # It refuses a wrong number, before any car has been changed.
            self._run.view(each)
        if traits.needs != "unassisted":
            self._warn_of_leaders(cars)
        if traits.is_batch:
            self._run.set_controller(cars, controller, traits)
            return
        for each, own in zip(cars, self._one_for_each(controller, cars), strict=True):
            self._run.set_controller([each], own, traits)

    def set_beacon_policy(self, car: Cars, policy: BeaconPolicy | Callable[[BeaconView], BeaconDecision]) -> None:
        """Hands cars' beacons over to your policy, from the next that is due.

        The first of several cars gets the object itself, and each other a deep copy.
        """
        cars, traits = cars_of(car), PolicyTraits.of(policy)
        # The highest number first, so that one beyond the last car is refused before any is changed.
        for each, own in sorted(dict(zip(cars, self._one_for_each(policy, cars), strict=True)).items(), reverse=True):
            self._run.set_beacon_policy(each, own, traits)

    def _one_for_each(self, code: object, cars: list[int]) -> list[object]:
        return [code, *(copy.deepcopy(code, {id(self): self}) for _ in cars[1:])]

    def _warn_of_leaders(self, cars: list[int]) -> None:
        """Such a controller would never be called, and the run would look as if it had been."""
        leaders = self._run.cars(["leader"])["leader"]
        for car in cars:
            if leaders[car] == car:
                message = f'car {car} leads, so its controller is not called; pass needs="unassisted" to drive it'
                warnings.warn(message, stacklevel=3)

    @property
    def controllers(self) -> dict[int, Any]:
        """By car, the objects that `set_controller` installed. In a fork they are the copies."""
        return self._run.installed()[0]

    @property
    def beacon_policies(self) -> dict[int, Any]:
        """By car, the objects that `set_beacon_policy` installed. In a fork they are the copies."""
        return self._run.installed()[1]

    @property
    def applications(self) -> list[Any]:
        """The objects that were passed as `applications`. In a fork they are the copies."""
        return self._run.installed()[2]

    def fork(self) -> "Simulation":
        """An independent copy. Given the same commands, it ends with the same `state_hash` as this run.

        Objects in slots are deep-copied. Plain functions are shared, and so is whatever they close over. The copy
        has the history so far, and no recording.
        """
        return copy.deepcopy(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Simulation":
        # An object in a slot that refers to this run then refers to the copy.
        twin = memo[id(self)] = object.__new__(type(self))
        if hasattr(self, "__dict__"):
            vars(twin).update(copy.deepcopy(vars(self), memo))
        twin._run = self._run.fork(memo)
        return twin

    def __copy__(self) -> "Simulation":
        return self.fork()

    def history(self) -> Table:
        """One row for each car on the road in every 0.1 s so far. It needs `history=True`."""
        return Table(self._run.history())

    def events(self) -> Table:
        """Every event so far, with the columns `time_s`, `car`, `kind` and `text`. It needs `history=True`."""
        return event_table(self._run.events())

    def close(self) -> None:
        """Ends the recording, if there is one. The run can go on."""
        self._run.close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.close()

    def __repr__(self) -> str:
        figures = self.summary()
        return f"<Simulation of {figures['scenario']!r} with seed {figures['seed']}, at {self.time_s:g} s>"

    def _repr_html_(self) -> str:
        return run_html(self.summary(), self._run.overview())
