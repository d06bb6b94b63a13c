"""The three places where your own code can replace or join Convoy's.

The arguments of a class's constructor are its settings. A dataclass with defaults is the shortest way to have some.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Literal

from numpy.typing import ArrayLike

from ._native import (
    Action,
    AppContext,
    BeaconDecision,
    BeaconView,
    HeardWarning,
    Node,
    Outgoing,
    Received,
    Spacing,
    View,
)
from .batch import Views

Needs = Literal["beacons_if_any", "lidar", "predecessor", "predecessor_and_leader", "sight", "unassisted"]
"""What a controller drives on, which decides when it is called.

- "beacons_if_any": whenever the car follows another, with or without beacons.
- "lidar": the same without beacons. Convoy's own law drives while a gap is being handed over.
- "predecessor", "predecessor_and_leader": only while those cars' beacons are fresh. Otherwise Convoy falls back.
- "sight": with the exact state of the vehicle ahead, and also when there is none.
- "unassisted": in every period, and nothing keeps the car from crashing.
"""


class _Driving:
    needs: Needs = "beacons_if_any"
    """What it drives on."""
    own_spacing: Spacing | None = None
    """The gap that it keeps, if the platoon's `headway` does not decide that."""
    max_decel_mps2: float | None = None
    """The hardest that it may brake, if it is not to be held to the platoon's limits of comfort."""
    uses_neighbours: bool = True
    """False saves a fifth of the time where `metrics.awareness` is off, but may leave `view.neighbours` empty."""


class Controller(_Driving, ABC):
    """Decides how one platoon car accelerates. A plain function of a `View` can do the same."""

    @abstractmethod
    def control(self, view: View) -> float | Action:
        """The acceleration for the next 0.1 s, in m/s²."""


class BatchController(_Driving, ABC):
    """Decides for many cars in one call, which suits NumPy and neural networks."""

    @abstractmethod
    def control(self, views: Views) -> ArrayLike | list[Action]:
        """One acceleration or `Action` for each entry of `views.car`."""


class BeaconPolicy(ABC):
    """Decides when one car sends its beacons, and how strongly. A plain function of a `BeaconView` can do the same."""

    fixed_hz: float | None = None
    """Its rate, if that never changes. The first beacon is then due within one period, and otherwise within 0.1 s."""
    uses_neighbours: bool = True
    """False saves time in a crowd, but may leave the neighbour table empty."""
    uses_busy_time: bool = False
    """True makes Convoy refuse the ideal radio, which is never busy."""
    least_power_dbm: float | None = None
    """The weakest power that it may choose, if that is not full power. An overtaking car allows for it."""

    @abstractmethod
    def wake(self, view: BeaconView) -> BeaconDecision:
        """Called when the first beacon is due, and then whenever the last decision asked for."""


class Application:
    """Something that cars and roadside units do with their radios. Override the methods that you need.

    One object serves every node of a run. It is up to you not to let one node use what only another has heard.
    """

    hears_beacons: bool = True
    """False saves much time, since `on_receive` is then called only for frames with a payload from Python."""
    uses_neighbours: bool = True
    """False saves time in a crowd, but may leave the neighbour tables empty."""

    def start(self, context: AppContext, node: Node) -> None:
        """A node has come on the air."""

    def stop(self, context: AppContext, node: Node) -> None:
        """A node has gone off the air. A car's number may come back as another vehicle."""

    def on_timer(self, context: AppContext, node: Node, tag: int) -> None:
        """A timer is due."""

    def on_receive(self, context: AppContext, received: Received) -> None:
        """A frame has arrived at all of `received.receivers`. It may be a beacon or another application's message."""

    def on_send(self, context: AppContext, outgoing: Outgoing) -> None:
        """A frame is about to be handed to the radio."""

    def on_warning(
        self, context: AppContext, node: Node, warning: HeardWarning, change: Literal["raised", "heard", "cancelled"]
    ) -> None:
        """A platoon car has raised, heard or cancelled a warning."""

    def before_driving(self, context: AppContext) -> None:
        """Drivers are about to decide, as they do every 0.1 s. Advice given now acts at once."""

    def figures(self) -> Mapping[str, float | None]:
        """Its figures so far, under `apps` in the summary. Give the same names every time, and `None` for no data."""
        return {}
