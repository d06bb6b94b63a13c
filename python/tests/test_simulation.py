import json
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import convoy
import numpy as np
import pandas as pd
import polars as pl
import pytest


def test_every_built_in_scenario_has_its_pinned_hash(repository):
    pinned = dict(
        re.findall(r"^([\w-]+) +([0-9a-f]{16})$", (repository / "tests/fixtures/state_hashes.txt").read_text(), re.M)
    )
    for name in ["outage", "emergency-brake", "overtake", "pedestrian", "green-wave"]:
        assert convoy.Simulation(name).run()["state_hash"] == pinned[name]


def test_steps_and_commands_give_the_figures_of_the_command_line(command):
    sim = convoy.Simulation("emergency-brake", seed=3, settings={"platoons.0.cars": 4})
    for _ in range(123):
        sim.step(0.1)
    assert sim.time_s == 12.3
    sim.send({"Impair": {"Loss": {"probability": 0.5}}})
    sim_timeline = convoy.Scenario("emergency-brake").to_dict()["timeline"]
    timeline = [*sim_timeline, {"at_s": 12.3, "command": "Impair(Loss(probability: 0.5))"}]
    settings = ["--set", "platoons.0.cars=4", "--set", f"timeline={convoy._ron.write(timeline)}"]
    assert sim.run() == command("run", "emergency-brake", "--seed", 3, *settings, "--json")
    assert sim.is_finished and sim.step() == []


@pytest.mark.outside
def test_the_viewers_build_gives_the_same_hash_and_films_a_run_from_python(viewer_build, platoon):
    printed = subprocess.run([viewer_build, "run", "platoon", "--json"], capture_output=True, text=True, check=True)
    assert convoy.Simulation("platoon").run()["state_hash"] in printed.stdout

    class Brake(convoy.Controller):
        def control(self, view):
            return -1

    sim = convoy.Simulation(platoon(duration_s=2, controller="Brake"), code=[Brake], record="run.mcap")
    sim.run()
    film = [viewer_build, "render", "run.mcap", "-o", "run.gif", "--size", "160x90", "--low-graphics"]
    subprocess.run(film, check=True)
    assert Path("run.gif").read_bytes().startswith(b"GIF89a")


def test_the_cars_are_those_of_cars_csv(command):
    command("run", "overtake", "--out", "out")
    expected = pd.read_csv("out/cars.csv")
    sim = convoy.Simulation("overtake", history=True)
    sim.run()
    ours = pd.DataFrame(sim.history()).replace("", np.nan)
    assert list(ours) == list(expected)
    ours = ours[ours.time_s.isin(expected.time_s)].reset_index(drop=True)
    pd.testing.assert_frame_equal(ours.astype(object), expected.astype(object), atol=1e-3)
    events = pd.read_csv("out/events.csv").query("event != 'command'")
    np.testing.assert_allclose(sim.events().time_s, events.time_s)


def test_pandas_and_polars_take_every_table(platoon):
    sim = convoy.Simulation(platoon(), history=["speed_mps"])
    nothing_yet = sim.events()
    sim.send("EmergencyBrake()")
    [hazard, *warned] = sim.step()
    assert (hazard.kind, hazard.time_s, hazard.text) == ("hazard", 0, "Car 0 brakes in an emergency")
    assert [event.details["origin"] for event in warned] == [0, 0, 0]
    summaries = convoy.Table.of_rows([sim.summary(), convoy.Simulation(platoon(), seed=2**64 - 1).run()])
    assert summaries.seed.tolist() == [1, 2**64 - 1]
    assert np.isnan(summaries.notify_all_ms[1]) and summaries["platoons.0.final_speed_mps"][1] == pytest.approx(
        25, 0.01
    )
    for table, rows in [(sim.cars(), 4), (sim.history(), 8), (sim.events(), 4), (nothing_yet, 0), (summaries, 2)]:
        assert pd.DataFrame(table).shape == pl.DataFrame(table).shape == (rows, len(table))
        assert pl.Object not in pl.DataFrame(table).dtypes
    assert np.isnan(sim.cars("gap_m").gap_m[0])


def test_a_driven_car_moves_as_the_closed_form_says(platoon):
    sim = convoy.Simulation(platoon(cars=1))
    sim.drive(0, -2, lane=1)
    sim.step(5)
    assert (sim.view(0).speed_mps, sim.view(0).lane) == (pytest.approx(15), 1)
    assert sim.cars().odometer_m[0] == pytest.approx(25 * 5 - 25)


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda sim: sim.step(-1), "time to advance"),
        (lambda sim: sim.step(float("nan")), "NaN"),
        (lambda sim: sim.send("Impair(Outtage)"), "did you mean `Outage`"),
        (lambda sim: sim.drive(1, float("nan")), "car: 1"),
        (lambda sim: sim.view(4), "car 4"),
        (lambda sim: sim.view(-1), "`car` is -1"),
        (lambda sim: sim.cars("speed"), "speed_mps"),
        (lambda sim: sim.history(), "history=True"),
        (lambda sim: sim.set_controller([1, 9], lambda view: -3), "car 9"),
        (lambda sim: sim.set_beacon_policy([1, 9], lambda view: None), "car 9"),
        (lambda sim: sim.set_controller(1, abs, needs="radar"), "lidar"),
    ],
)
def test_a_misuse_is_refused_and_changes_nothing(platoon, misuse, words):
    sim = convoy.Simulation(platoon())
    with pytest.raises(ValueError, match=words):
        misuse(sim)
    assert sim.run() == convoy.Simulation(platoon()).run()


def test_a_recording_holds_the_run(command, platoon):
    sim = convoy.Simulation(platoon(), record=Path("run.mcap"), history=True)
    sim.set_controller(1, lambda view: -0.1)
    sim.step(3)
    sim.send("EmergencyBrake(car: 2)")
    summary = sim.run()
    recording = convoy.read_recording("run.mcap")
    assert recording.summary == summary == command("replay", "run.mcap", "--json")
    np.testing.assert_allclose(recording.cars.x_m, sim.history().x_m, atol=5.1e-5)
    assert list(recording.events.text) == list(sim.events().text)
    assert recording.commands.time_s.tolist() == [3]
    assert pl.DataFrame(recording.figures).height == 201
    with pytest.raises(OSError, match="overwrite=True"):
        convoy.Simulation(platoon(), record="run.mcap")


def test_an_unfinished_recording_is_whole_and_a_cut_one_warns(platoon):
    with convoy.Simulation(platoon(), record="closed.mcap") as sim:
        sim.step(1)
    convoy.Simulation(platoon(), record="dropped.mcap").step(1)
    for name in ("closed.mcap", "dropped.mcap"):
        assert convoy.read_recording(name, columns=["gap_m"]).cars.row_count == 4 * 11
    convoy.Simulation(platoon(duration_s=300), record="long.mcap").run()
    whole = Path("long.mcap").read_bytes()
    Path("cut.mcap").write_bytes(whole[: len(whole) // 2])
    with pytest.warns(UserWarning, match="cut off"):
        convoy.read_recording("cut.mcap")


def test_the_first_releases_recording_opens(repository):
    recording = convoy.read_recording(repository / "tests/fixtures/recording-1.mcap")
    expected = json.loads((repository / "tests/fixtures/recording-1.json").read_text())
    assert recording.summary["state_hash"] == expected["state_hash"]
    assert recording.cars.time_s[-1] == expected["time_s"]


def test_a_notebook_shows_figures_and_a_time_space_plot(platoon):
    Path("<b>.ron").write_text(convoy.Scenario(platoon(duration_s=400, cars=1)).to_ron())
    sim = convoy.Simulation("<b>.ron")
    assert "<svg" not in sim._repr_html_()
    summary = sim.run()
    page = ElementTree.fromstring(sim._repr_html_())
    assert {"<b>.ron", summary["state_hash"], "station (m)"} <= set(page.itertext())
    plot = page.find("{*}svg")
    [line] = [path.get("d") for path in plot.findall("{*}path[@class='cars']") if path.get("d")]
    xs, ys = np.array(line[1:].split(), dtype=float).reshape(-1, 2).T
    assert 200 <= len(xs) <= 401
    # One speed is one straight line, which rises.
    assert np.corrcoef(xs, ys)[0, 1] == pytest.approx(-1, abs=1e-5)


@pytest.mark.parametrize("controller", ["", "sim.set_controller(1, lambda view: 0)"])
def test_ctrl_c_stops_a_long_run(controller):
    program = f"""
import convoy
sim = convoy.Simulation({{"map": "ring", "duration_s": 2e6, "platoons": [{{"cars": 30}}]}})
{controller}
try:
    print(flush=True)
    sim.run()
except KeyboardInterrupt:
    print("stopped", 0 < sim.time_s < 2e6)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[0] == "stopped True\n"


def test_a_run_goes_on_after_a_signal_and_lets_other_threads_work(platoon):
    class Pause(Exception):
        pass

    def pause(*_):
        raise Pause

    sim = convoy.Simulation(platoon(cars=30, duration_s=1_000))
    before = signal.signal(signal.SIGUSR1, pause)
    threading.Timer(0.05, signal.raise_signal, [signal.SIGUSR1]).start()
    with pytest.raises(Pause):
        sim.run()
    signal.signal(signal.SIGUSR1, before)
    assert not sim.is_finished
    assert sim.run() == convoy.Simulation(platoon(cars=30, duration_s=1_000)).run()


def test_the_command_has_its_exit_statuses(command):
    assert "no viewer" in command("view", "platoon", status=2)
    command("run", "overtake", "--set", 'expect=[(metric: "collisions", at_least: 1)]', status=1)


def test_a_step_to_the_present_and_a_single_column_are_understood(platoon):
    sim = convoy.Simulation(platoon(), history="gap_m")
    sim.step(0.1 + 0.2)
    sim.step(0.3 - (0.1 + 0.2))
    assert (sim.time_s, list(sim.history())) == (0.3, ["time_s", "car", "gap_m"])
