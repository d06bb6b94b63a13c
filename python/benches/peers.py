"""Control steps for each CPU second: Convoy beside SUMO's TraCI and libsumo, and beside highway-env.

In each, ten cars drive in one lane, and Python sets the acceleration of the second every 0.1 s from its gap and the
speed ahead. A second loop also reads every car's position and speed in each step, as a logger or a learner does.

The CPU time is that of the loop alone, with SUMO's own process for TraCI. The contenders take turns in short rounds,
since a virtual machine's speed drifts. Each figure is the median over the rounds.

It needs `pip install highway-env libsumo psutil traci`, and `sumo` and `netconvert` on the path.
"""

import contextlib
import functools
import io
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import convoy
import gymnasium
import highway_env  # noqa: F401 (the import registers its environments)
import libsumo
import numpy as np
import psutil
import traci

CARS, SPEED_MPS, GAP_M, STEP_S, ROUNDS = 10, 25.0, 30.0, 0.1, 15


def law(gap_m: float, speed_mps: float, ahead_mps: float) -> float:
    return 0.2 * (gap_m - GAP_M) + 0.7 * (ahead_mps - speed_mps)


def settled(gap_m: float) -> None:
    if abs(gap_m - GAP_M) > 1:
        raise RuntimeError(f"the controlled car ended {gap_m} m behind its leader, so Python did not drive it")


class Lean(convoy.Controller):
    uses_neighbours = False

    def control(self, view: convoy.View) -> float:
        return law(view.ahead.gap_m, view.speed_mps, view.ahead.speed_mps)


def with_convoy(has_radio: bool, lidar_hz: float, has_tables: bool, reads_all: bool, steps: int = 20_000) -> float:
    platoon = {
        "cars": CARS,
        "controller": "Cacc" if has_radio else "Acc",
        "headway": {"Fixed": 1.2},
        "unconnected": [] if has_radio else range(CARS),
    }
    scenario = {"map": "straight", "duration_s": steps * STEP_S, "platoons": [platoon]}
    settings = {"step_s": 1 / lidar_hz, "lidar.period_s": 1 / lidar_hz, "metrics.awareness": has_tables}
    sim = convoy.Simulation(scenario, settings=settings)
    sim.set_controller(1, Lean().control if has_tables else Lean())
    start_s = time.thread_time()
    for _ in range(steps):
        sim.step(STEP_S)
        if reads_all:
            sim.cars("x_m", "y_m", "speed_mps")
    cpu_s = time.thread_time() - start_s
    settled(sim.cars().gap_m[1])
    if sim.summary()["packets"] != (CARS * steps if has_radio else 0):
        raise RuntimeError("the radios were not as they should be")
    return steps / cpu_s


def sumo_command(folder: Path) -> list[str]:
    (folder / "a.nod.xml").write_text('<nodes><node id="a" x="0" y="0"/><node id="b" x="200000" y="0"/></nodes>')
    (folder / "a.edg.xml").write_text('<edges><edge id="road" from="a" to="b" speed="40"/></edges>')
    cars = "".join(
        f'<vehicle id="{car}" type="{"follower" if car else "leader"}" route="all" depart="0" '
        f'departPos="{50 * (CARS - car)}" departSpeed="{SPEED_MPS}"/>'
        for car in range(CARS)
    )
    types = f'<vType id="leader" maxSpeed="{SPEED_MPS}" sigma="0"/><vType id="follower" minGap="0" sigma="0"/>'
    (folder / "a.rou.xml").write_text(f'<routes>{types}<route id="all" edges="road"/>{cars}</routes>')
    build = ["netconvert", "-X", "never", "-n", "a.nod.xml", "-e", "a.edg.xml", "-o", "a.net.xml"]
    subprocess.run(build, cwd=folder, check=True, capture_output=True)
    files = ["-n", str(folder / "a.net.xml"), "-r", str(folder / "a.rou.xml")]
    return ["sumo", *files, "-X", "never", "--step-length", str(STEP_S), "--no-step-log"]


def with_sumo(sumo: Any, command: list[str], steps: int, reads_all: bool) -> float:
    with contextlib.redirect_stdout(io.StringIO()):
        sumo.start(command)
    sumo.simulationStep()
    names, children = sumo.vehicle.getIDList(), psutil.Process().children()

    def cpu_s() -> float:
        return time.thread_time() + sum(sum(child.cpu_times()[:2]) for child in children)

    start_s = cpu_s()
    for _ in range(steps):
        ahead, gap_m = sumo.vehicle.getLeader("1", 150)
        speed_mps = sumo.vehicle.getSpeed("1")
        sumo.vehicle.setSpeed("1", speed_mps + STEP_S * law(gap_m, speed_mps, sumo.vehicle.getSpeed(ahead)))
        sumo.simulationStep()
        if reads_all:
            [(sumo.vehicle.getPosition(name), sumo.vehicle.getSpeed(name)) for name in names]
    spent_s = cpu_s() - start_s
    if len(names) != CARS or sumo.vehicle.getIDCount() != CARS:
        raise RuntimeError("SUMO did not drive all the cars")
    sumo.close()
    settled(gap_m)
    return steps / spent_s


def with_highway_env(reads_all: bool, steps: int = 600) -> float:
    """With its cheapest observation, and one step of its physics in each control step."""
    config = {
        "lanes_count": 1,
        "vehicles_count": CARS - 1,
        "simulation_frequency": 10,
        "policy_frequency": 10,
        "duration": steps,
        "action": {"type": "ContinuousAction", "lateral": False},
        "observation": {"type": "AttributesObservation", "attributes": ["time"]},
    }
    env: Any = gymnasium.make("highway-fast-v0", config=config, disable_env_checker=True).unwrapped
    env.reset(seed=1)
    own = env.vehicle
    ahead, _ = env.road.neighbour_vehicles(own)
    start_s = time.thread_time()
    for _ in range(steps):
        gap_m = ahead.position[0] - own.position[0] - own.LENGTH
        env.step(np.array([law(gap_m, own.speed, ahead.speed) / 5]))
        if reads_all:
            [(vehicle.position, vehicle.speed) for vehicle in env.road.vehicles]
    cpu_s = time.thread_time() - start_s
    settled(gap_m)
    return steps / cpu_s


def compare(command: list[str], reads_all: bool) -> None:
    peers: dict[str, Callable[[bool], float]] = {
        "TraCI": functools.partial(with_sumo, traci, command, 1_000),
        "highway-env": with_highway_env,
        "libsumo": functools.partial(with_sumo, libsumo, command, 20_000),
    }
    ours = {
        f"Convoy, radio {'on' if on else 'off'}, LiDAR at {hz} Hz": functools.partial(with_convoy, on, hz, True)
        for on in (False, True)
        for hz in (10, 40)
    }
    ours["The same at 10 Hz without tables"] = functools.partial(with_convoy, True, 10, False)
    rounds = [{name: measure(reads_all) for name, measure in (peers | ours).items()} for _ in range(ROUNDS)]
    title = "Reading every car too" if reads_all else "Control alone"
    print(f"{title:36}{'steps/CPU s':>12}" + "".join(f"{'/ ' + peer:>15}" for peer in peers))
    for name in rounds[0]:
        ratios = [statistics.median(each[name] / each[peer] for each in rounds) for peer in peers]
        rate = statistics.median(each[name] for each in rounds)
        print(f"{name:36}{rate:12,.0f}" + "".join(f"{ratio:15.2f}" for ratio in ratios), flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = sumo_command(Path(folder))
        compare(command, reads_all=False)
        compare(command, reads_all=True)


if __name__ == "__main__":
    main()
