import gc
import threading
import traceback
import weakref
from dataclasses import dataclass

import convoy
import numpy as np
import pytest

SINE = {"Sine": {"mean_mps": 25, "amplitude_mps": 3, "hz": 0.1, "at_s": 2}}


def acc(view, gain=0.1):
    """Rajamani's law of a constant time headway. It serves one car or many."""
    error_m = view.ahead.gap_m - view.spacing.gap_m(view.speed_mps)
    return (view.ahead.speed_mps - view.speed_mps + gain * error_m) / view.spacing.headway_s


@dataclass
class OwnAcc(convoy.Controller):
    gain: float = 0.1
    needs = "lidar"

    def control(self, view):
        return acc(view, self.gain)


@dataclass
class BatchAcc(convoy.BatchController):
    gain: float = 0.1
    needs = "lidar"

    def control(self, views):
        return acc(views, self.gain)


class Integral(convoy.Controller):
    """Its state decides its answers."""

    def __init__(self):
        self.sum_m, self.views = 0.0, []

    def control(self, view):
        self.views.append(view)
        self.sum_m += view.ahead.gap_m - 20
        return 0.2 * (view.ahead.gap_m - 20) + 0.7 * (view.ahead.speed_mps - view.speed_mps) + 0.001 * self.sum_m


def places_m(sim):
    sim.run()
    return sim.history().station_m


@pytest.mark.parametrize("dynamics", ["PointMass", "Rigid"])
@pytest.mark.parametrize("way", ["function", "batch function", "OwnAcc", "BatchAcc"])
def test_acc_in_python_is_the_built_in_one(dynamics, way):
    settings = {"platoons.0.cars": 5, "platoons.0.headway": {"Fixed": 1.2}, "duration_s": 150, "dynamics": dynamics}

    def start(controller):
        chosen = settings | {"platoons.0.controller": controller}
        return convoy.Simulation("platoon", settings=chosen, code=[OwnAcc, BatchAcc], history=["station_m"])

    ours = start(way if "Acc" in way else "Cacc")
    if "function" in way:
        ours.set_controller(range(1, 5), acc, needs="lidar", batch="batch" in way)
    built_in = places_m(start("Acc"))
    assert np.abs(places_m(ours) - built_in).max() < 1e-6
    assert np.abs(places_m(start("Cacc")) - built_in).max() > 1


def test_a_named_controller_takes_its_settings(platoon):
    def run(controller, settings):
        scenario = platoon(controller=controller, leader=SINE)
        return places_m(convoy.Simulation(scenario, settings=settings, code=[OwnAcc], history=True))

    built_in = run("Acc", {"platoons.0.control.acc.lambda": 0.5})
    np.testing.assert_allclose(run({"OwnAcc": {"gain": 0.5}}, {}), built_in, atol=1e-6)
    np.testing.assert_allclose(run("OwnAcc", {"platoons.0.controller.gain": 0.5}), built_in, atol=1e-6)
    for wrong, words in [("OwnAcc(gian: 1)", "has: gain"), ('OwnAcc(gain: "1")', "a number"), ("OwnAcc(1)", "names")]:
        with pytest.raises(convoy.InvalidInputError, match=words) as raised:
            run(wrong, {})
        assert raised.value.setting == "platoons.0.controller"


def test_a_batch_is_called_once_a_period_with_what_each_car_would_get(platoon):
    def start():
        sim = convoy.Simulation(platoon(cars=6, duration_s=5, leader=SINE))
        sim.send("Impair(Loss(probability: 0.7))")
        return sim

    alone, together, singles, batches = start(), start(), [], []
    alone.set_controller([2, 3, 5], lambda view: singles.append(view) or acc(view))
    together.set_controller([5, 2, 3], lambda views: batches.append(views) or list(acc(views)), batch=True)
    assert alone.run() == together.run()
    assert [views.car.tolist() for views in batches] == [[2, 3, 5]] * 50
    singles.sort(key=lambda view: (view.time_s, view.car))
    ages_s = [view.predecessor.age_s if view.predecessor else np.nan for view in singles]
    assert 0 < np.isnan(ages_s).sum() < len(ages_s)
    np.testing.assert_array_equal(np.concatenate([views.predecessor.age_s for views in batches]), ages_s)


def test_a_controller_hears_nothing_in_an_outage(platoon):
    sim, controller = convoy.Simulation(platoon()), Integral()
    sim.set_controller(2, controller)
    sim.step(5)
    heard = controller.views[-1]
    assert (heard.predecessor.car, heard.leader.car, [car.car for car in heard.neighbours]) == (1, 0, [0, 1, 3])
    sim.send("Impair(Loss(probability: 1))")
    sim.step(5)
    assert (controller.views[-1].predecessor, controller.views[-1].neighbours) == (None, [])
    assert "gap_m=" in repr(heard)


def test_an_action_ramps_and_changes_lane_and_a_leader_needs_to_be_unassisted(platoon):
    sim = convoy.Simulation(platoon(cars=1, duration_s=10))
    with pytest.warns(UserWarning, match="car 0 leads"):
        sim.set_controller(0, lambda view: 1)
    sim.set_controller(0, lambda view: convoy.Action(0, to_mps2=1, lane=2), needs="unassisted")
    sim.run()
    assert (sim.cars().speed_mps[0], sim.cars().lane[0]) == (pytest.approx(25 + 10 / 2), 2)


def test_a_fork_copies_objects_and_shares_functions(platoon):
    sim, calls = convoy.Simulation(platoon(leader=SINE)), []
    sim.set_controller([1, 2], Integral())
    sim.set_controller(3, lambda view: calls.append(view.time_s) or acc(view))
    sim.step(5)
    twin = sim.fork()
    grandchild = twin.fork()
    assert twin.controllers[3] is sim.controllers[3]
    summary = sim.run()
    assert [len(run.controllers[car].views) for run in (sim, twin) for car in (1, 2)] == [200, 200, 50, 50]
    assert twin.run() == grandchild.run() == summary
    assert len(calls) == 200 + 150 + 150


def test_a_fork_copies_named_and_batch_controllers(platoon):
    class Counting(convoy.BatchController):
        calls = 0

        def control(self, views):
            self.calls += 1
            return np.full(len(views), -self.calls / 1_000)

    scenario = convoy.Scenario(platoon(controller="Integral", leader=SINE), code=[Integral, Counting])
    installed = convoy.Simulation(scenario)
    installed.set_controller([2, 3], Counting())
    for sim in (convoy.Simulation(scenario.changed({"platoons.0.controller": "Counting"})), installed):
        sim.step(5)
        twin = sim.fork()
        assert sim.run() == twin.run()
    assert twin.controllers[2] is twin.controllers[3] is not sim.controllers[2]
    assert twin.controllers[2].calls == 200
    assert convoy.Simulation(scenario).run() == convoy.Simulation(scenario).run()


def test_an_object_that_holds_its_run_forks_and_is_collected(platoon):
    class Owner:
        def __init__(self):
            self.sim = convoy.Simulation(platoon())
            self.sim.set_controller(1, self.drive)

        def drive(self, view):
            return 0

    owner = Owner()
    twin = owner.sim.fork()
    assert twin.controllers[1].__self__.sim is twin
    owner.lock = threading.Lock()
    with pytest.raises(TypeError, match="lock"):
        owner.sim.fork()
    assert owner.sim.run() == twin.run()
    alive = [weakref.ref(owner), weakref.ref(twin)]
    del owner, twin
    gc.collect()
    assert [each() for each in alive] == [None, None]


@pytest.mark.parametrize("batch", [False, True])
def test_an_exception_reaches_the_caller_with_its_traceback(platoon, batch):
    def faulty(view):
        return acc(view) * (1 / (view.time_s < 1))

    sim = convoy.Simulation(platoon(), record="run.mcap")
    sim.set_controller(2, faulty, batch=batch)
    with pytest.raises(ZeroDivisionError) as raised:
        sim.run()
    assert traceback.extract_tb(raised.tb)[-1].name == "faulty"
    with pytest.raises(convoy.CallbackError, match="failed at 1 s: ZeroDivisionError"):
        sim.step()
    assert convoy.read_recording("run.mcap").summary["time_s"] == 1


@pytest.mark.parametrize(
    ("controller", "batch", "car", "words"),
    [
        (lambda view: float("nan"), False, 2, "NaN"),
        (lambda view: np.float32("nan"), False, 2, "NaN"),
        (lambda view: None, False, 2, "returned None"),
        (lambda view: "1", False, 2, "returned '1'"),
        (lambda view: convoy.Action(0, lane=7), False, 2, "lane 7"),
        (lambda views: np.where(views.car == 3, np.nan, 0), True, 3, "NaN"),
        (lambda views: np.zeros(3), True, None, "3 answers for 2 cars"),
        (lambda views: {2: 0, 3: 0}, True, None, "for each car"),
    ],
)
def test_an_answer_that_cannot_be_carried_out_names_the_car(platoon, controller, batch, car, words):
    sim = convoy.Simulation(platoon())
    sim.set_controller([2, 3], controller, batch=batch)
    with pytest.raises(convoy.CallbackError, match=words) as raised:
        sim.step()
    assert raised.value.car == car
    assert car is None or f"car {car}" in str(raised.value)


def test_a_callback_that_calls_its_own_run_gets_an_error(platoon):
    sim = convoy.Simulation(platoon())
    sim.set_controller(1, lambda view: sim.step())
    with pytest.raises(convoy.ConvoyError, match="middle of a step"):
        sim.step()


def test_only_a_leader_knows_the_planned_speed(platoon):
    sim, batches = convoy.Simulation(platoon()), []
    sim.set_controller([0, 1], lambda views: batches.append(views) or [0, 0], needs="unassisted", batch=True)
    sim.step()
    assert (sim.view(0).planned_mps, sim.view(1).planned_mps) == (25, None)
    np.testing.assert_array_equal(batches[0].planned_mps, [25, np.nan])


@pytest.mark.parametrize("needs", ["unassisted", "beacons_if_any"])
def test_the_later_of_drive_and_set_controller_decides(platoon, needs):
    sim, accels_mps2 = convoy.Simulation(platoon(cars=2)), []
    for change in (
        lambda: sim.set_controller(1, lambda view: -0.5, needs=needs),
        lambda: sim.drive(1, -2),
        lambda: sim.drive(1, None),
        lambda: sim.drive(1, -2),
        lambda: sim.set_controller(1, lambda view: -1, needs=needs),
    ):
        change()
        sim.step(0.3)
        accels_mps2.append(sim.cars().accel_mps2[1])
    assert accels_mps2 == pytest.approx([-0.5, -2, -0.5, -2, -1])


def test_a_classes_settings_arrive_as_they_were_given(platoon):
    made = []

    class Gains(convoy.Controller):
        def __init__(self, Kp=1.0, style="Fast(er)", taps=(1.0, 2.0)):
            made.append((Kp, style, taps))

        def control(self, view):
            return 0

    for choice, gain in [("Gains", 1.0), ("Gains(Kp: 2)", 2.0), ({"Gains": {"Kp": 3.0}}, 3.0)]:
        convoy.Scenario(platoon(controller=choice), code=[Gains])
        assert repr(made[-1]) == repr((gain, "Fast(er)", (1.0, 2.0)))
    with pytest.raises(ValueError, match="`style` must be text"):
        convoy.Scenario(platoon(controller={"Gains": {"style": "None"}}), code=[Gains])


@pytest.mark.parametrize("way", ["installed", "named", "commanded"])
def test_cars_keep_no_neighbour_tables_for_a_controller_that_reads_none(platoon, way):
    class Lean(Integral):
        uses_neighbours = False

    def run(cls):
        name = cls.__name__
        scenario = platoon(controller=name if way == "named" else "Cacc")
        sim = convoy.Simulation(scenario, settings={"metrics.awareness": False}, code=[cls])
        if way == "installed":
            sim.set_controller(1, cls())
        if way == "commanded":
            sim.send(f"UseController(controller: {name})")
        return sim.run()["state_hash"], sim.view(1).predecessor.car, len(sim.view(1).neighbours)

    state_hash, _, count = run(Integral)
    assert (count, run(Lean)) == (3, (state_hash, 0, 0))
