"""What the native adapters need to know of an object before they first call it."""

from dataclasses import dataclass
from typing import Any, get_args

from .errors import InvalidInputError
from .slots import Application, BatchController, BeaconPolicy, Controller, Needs


def _is_function(code: object, method: str, base: type) -> bool:
    """Whether the object itself is to be called, in place of its method."""
    if isinstance(code, type):
        raise TypeError(f"{code.__name__} is a class; pass an object of it, such as `{code.__name__}()`")
    if callable(getattr(code, method, None)):
        return False
    if not callable(code):
        raise TypeError(f"{code!r} is neither a function nor a `convoy.{base.__name__}`")
    return True


@dataclass
class ControllerTraits:
    needs: Needs
    is_batch: bool
    is_function: bool
    spacing: tuple[float, float] | None
    max_decel_mps2: float | None
    uses_neighbours: bool

    @classmethod
    def of(cls, code: Any, needs: Needs | None = None, batch: bool | None = None) -> "ControllerTraits":
        is_function = _is_function(code, "control", Controller)
        # Another class may have attributes of these names that mean something else.
        declared = code if isinstance(code, (Controller, BatchController)) else Controller
        needs = declared.needs if needs is None else needs
        if needs not in get_args(Needs):
            raise InvalidInputError(
                f"unknown needs {needs!r}\n  help: use one of: {', '.join(get_args(Needs))}", "needs"
            )
        spacing = declared.own_spacing
        return cls(
            needs,
            isinstance(code, BatchController) if batch is None else batch,
            is_function,
            None if spacing is None else (spacing.standstill_m, spacing.headway_s),
            declared.max_decel_mps2,
            declared.uses_neighbours,
        )


@dataclass
class PolicyTraits:
    is_function: bool
    fixed_hz: float | None
    uses_neighbours: bool
    uses_busy_time: bool
    least_power_dbm: float | None

    @classmethod
    def of(cls, code: Any) -> "PolicyTraits":
        declared = code if isinstance(code, BeaconPolicy) else BeaconPolicy
        is_function = _is_function(code, "wake", BeaconPolicy)
        return cls(
            is_function, declared.fixed_hz, declared.uses_neighbours, declared.uses_busy_time, declared.least_power_dbm
        )


@dataclass
class ApplicationTraits:
    """For each method, whether the object has one of its own."""

    start: bool
    stop: bool
    on_timer: bool
    on_receive: bool
    on_send: bool
    on_warning: bool
    before_driving: bool
    hears_beacons: bool
    uses_neighbours: bool

    @classmethod
    def of(cls, code: Any) -> "ApplicationTraits":
        if not isinstance(code, Application):
            raise TypeError(f"{code!r} is not an object of a class that derives from `convoy.Application`")
        methods = ["start", "stop", "on_timer", "on_receive", "on_send", "on_warning", "before_driving"]
        own = {
            name: getattr(getattr(code, name), "__func__", None) is not getattr(Application, name) for name in methods
        }
        return cls(**own, hears_beacons=code.hears_beacons, uses_neighbours=code.uses_neighbours)
