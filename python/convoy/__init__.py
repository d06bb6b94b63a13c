"""Convoy simulates connected vehicles: platoons, their sensors, their radios, and what happens when the network fails.

>>> import convoy
>>> sim = convoy.Simulation("platoon", seed=1, settings={"platoons.0.cars": 4, "duration_s": 30})
>>> events = sim.step(20)
>>> sim.send("Impair(Outage)")
>>> sim.run()["collisions"]
0

Importing the package registers its Gymnasium environments, such as `convoy/Follow-v0`.
"""

from . import envs
from ._native import (
    VERSION,
    Action,
    AppContext,
    BeaconDecision,
    BeaconView,
    HeardCar,
    HeardWarning,
    Node,
    NodeState,
    Outgoing,
    Received,
    SeenCar,
    Spacing,
    View,
)
from .batch import HeardCars, SeenCars, Spacings, Views
from .errors import CallbackError, ConvoyError, FileError, InvalidInputError
from .events import Event
from .recording import Recording, read_recording
from .scenario import Scenario
from .simulation import Simulation
from .slots import Application, BatchController, BeaconPolicy, Controller, Needs
from .study import StudyResults, read_study, sweep
from .table import Table

__version__ = VERSION

__all__ = [
    "Action",
    "AppContext",
    "Application",
    "BatchController",
    "BeaconDecision",
    "BeaconPolicy",
    "BeaconView",
    "CallbackError",
    "Controller",
    "ConvoyError",
    "Event",
    "FileError",
    "HeardCar",
    "HeardCars",
    "HeardWarning",
    "InvalidInputError",
    "Needs",
    "Node",
    "NodeState",
    "Outgoing",
    "Received",
    "Recording",
    "Scenario",
    "SeenCar",
    "SeenCars",
    "Simulation",
    "Spacing",
    "Spacings",
    "StudyResults",
    "Table",
    "View",
    "Views",
    "envs",
    "read_recording",
    "read_study",
    "sweep",
]
