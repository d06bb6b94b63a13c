from dataclasses import dataclass

import convoy
import numpy as np
import pytest
from convoy import BeaconDecision, Node


@dataclass
class Steady(convoy.BeaconPolicy):
    hz: float = 10

    def __post_init__(self):
        self.fixed_hz = self.hz

    def wake(self, view):
        return BeaconDecision.periodic(self.hz)


class Ping(convoy.Application):
    """Car 0 counts aloud every 10 ms."""

    hears_beacons = False

    def __init__(self, bytes=100):
        self.bytes, self.message, self.heard = bytes, {"count": 0}, []

    def start(self, context, node):
        if node.car == 0:
            context.set_timer(node, 0.005)

    def on_timer(self, context, node, tag):
        context.send(node, self.message, bytes=self.bytes)
        self.message["count"] += 1
        context.set_timer(node, 0.01)

    def on_receive(self, context, received):
        self.heard += [
            (node, received.payload["count"], context.time_s - received.sent_s) for node in received.receivers
        ]

    def figures(self):
        return {"heard": len(self.heard), "least_delay_s": min((delay for *_, delay in self.heard), default=None)}


def test_a_policy_in_python_is_the_built_in_one(platoon):
    def run(policy):
        return convoy.Simulation(platoon(), settings={"beacons.policy": policy}, code=[Steady]).run()

    assert run({"Steady": {"hz": 4}}) == run("Fixed(hz: 4)") != run("Steady")


def test_an_installed_policy_decides_for_its_car_and_its_view_ends_with_the_call(platoon):
    sim, views = convoy.Simulation(platoon(duration_s=10)), []

    def twice_a_second(view):
        views.append((view, view.random(), len(view.neighbours())))
        return BeaconDecision.send(0.5, power_dbm=view.full_power_dbm - 3)

    sim.set_beacon_policy(1, twice_a_second)
    sim.set_beacon_policy(2, lambda view: BeaconDecision.wait(1))
    sim.run()
    assert sim.cars().beacons_sent.tolist() == [100, 20, 0, 100]
    assert len({draw for _, draw, _ in views}) == 20 and views[-1][2] == 2
    with pytest.raises(RuntimeError, match="only while"):
        views[0][0].random()


@pytest.mark.parametrize("answer", [BeaconDecision.wait(np.nan), BeaconDecision.send(0.1, power_dbm=np.nan), 0.1])
def test_a_policys_bad_answer_names_the_car(platoon, answer):
    sim = convoy.Simulation(platoon())
    sim.set_beacon_policy(3, lambda view: answer)
    with pytest.raises(convoy.CallbackError, match="car 3"):
        sim.run()


def test_a_message_takes_its_airtime_and_cannot_change_on_the_air(platoon):
    short, long = Ping(100), Ping(1_000)
    for ping in (short, long):
        assert (
            convoy.Simulation(platoon(cars=2, duration_s=1), applications=[ping]).run()["apps"]["Ping"]["heard"] == 100
        )
    assert [(node, count) for node, count, _ in short.heard] == [(Node(car=1), count) for count in range(100)]
    # 900 bytes at 6 Mbit/s.
    assert long.figures()["least_delay_s"] - short.figures()["least_delay_s"] == pytest.approx(1.2e-3, abs=1e-5)


def test_an_application_is_the_same_named_added_and_forked(platoon):
    scenario = platoon(duration_s=4) | {"timeline": [{"at_s": 0, "command": "Impair(Loss(probability: 0.5))"}]}
    named = convoy.Simulation(scenario | {"applications": ["Ping"]}, code=[Ping])
    added = convoy.Simulation(scenario, applications=[Ping()])
    assert added.summary()["apps"] == {"Ping": {"heard": 0, "least_delay_s": None}}
    runs = [named, added]
    for sim in (named, added):
        sim.step(1)
        runs.append(sim.fork())
    summaries = [sim.run() for sim in runs]
    assert summaries == [summaries[0]] * 4
    assert summaries[0]["apps"]["Ping"]["heard"] == pytest.approx(400 * 3 / 2, rel=0.1)
    assert runs[3].applications[0] is not added.applications[0]


def test_an_application_advises_reports_and_hears_of_warnings(platoon):
    class Slow(convoy.Application):
        def before_driving(self, context):
            context.advise(Node(car=0), max_speed_mps=20)

        def on_warning(self, context, node, warning, change):
            context.report(node, f"{change} a {warning.urgency} at {context.state(node).speed_mps:.0f} m/s")

    sim = convoy.Simulation(platoon(cars=2, duration_s=60), applications=[Slow()])
    sim.step(30)
    sim.send("EmergencyBrake()")
    texts = [event.text for event in sim.step() if event.kind == "application"]
    assert texts == ["Car 0 raised a stop at 20 m/s", "Car 1 heard a stop at 20 m/s"]


def test_an_applications_faults_reach_the_caller(platoon):
    class Faulty(convoy.Application):
        has_figures = True

        def before_driving(self, context):
            context.advise(Node(car=2), max_speed_mps=np.nan)

        def figures(self):
            return {"share": 1 / self.has_figures}

    faulty = Faulty()
    sim = convoy.Simulation(platoon(), applications=[faulty])
    with pytest.raises(convoy.CallbackError, match=r"car 2.*NaN") as raised:
        sim.step()
    assert raised.value.car == 2
    faulty.has_figures = False
    with pytest.raises(ZeroDivisionError):
        sim.summary()
