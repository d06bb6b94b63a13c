"""What many cars have sensed and heard, with one array entry for each car.

The fields are those of `View`, so arithmetic on one car's view also works here. Where a `View` has `None`, the
entries are NaN.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class SeenCars:
    """The vehicle ahead of each car."""

    gap_m: Floats
    speed_mps: Floats
    accel_mps2: Floats


@dataclass(frozen=True, eq=False)
class HeardCars:
    """The newest beacon that each car has of one other car."""

    age_s: Floats
    x_m: Floats
    y_m: Floats
    speed_mps: Floats
    present_speed_mps: Floats
    accel_mps2: Floats
    target_accel_mps2: Floats
    length_m: Floats


@dataclass(frozen=True, eq=False)
class Spacings:
    """The gap that each car is to keep."""

    standstill_m: Floats
    headway_s: Floats

    def gap_m(self, speed_mps: Floats) -> Floats:
        """Each car's gap at its speed."""
        return self.standstill_m + self.headway_s * speed_mps


@dataclass(frozen=True, eq=False)
class Views:
    """The cars that a batch controller drives in this period, in order of number.

    A car is left out while Convoy drives it, as at a standstill. So keep any state by `car`, and not by position.
    """

    time_s: float
    car: NDArray[np.int64]
    lane: NDArray[np.int64]
    x_m: Floats
    y_m: Floats
    speed_mps: Floats
    accel_mps2: Floats
    length_m: Floats
    demand_mps2: Floats
    planned_mps: Floats
    warned_decel_mps2: Floats
    """The braking that a warning asks for."""
    spacing: Spacings
    ahead: SeenCars
    predecessor: HeardCars
    leader: HeardCars

    def __len__(self) -> int:
        return len(self.car)
