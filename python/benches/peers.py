"""Control steps for each CPU second: Convoy beside SUMO's TraCI and libsumo, and beside highway-env.

In each, ten cars drive in one lane, and Python sets the acceleration of the second every 0.1 s from its gap and the
speed ahead. The CPU time is that of the loop alone, with SUMO's own process for TraCI. The contenders take turns, and
each figure is the median of its rounds.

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

CARS, SPEED_MPS, GAP_M, STEP_S, ROUNDS = 10, 25.0, 30.0, 0.1, 5


def law(gap_m: float, speed_mps: float, ahead_mps: float) -> float:
    return 0.2 * (gap_m - GAP_M) + 0.7 * (ahead_mps - speed_mps)


def settled(gap_m: float) -> None:
    if abs(gap_m - GAP_M) > 1:
        raise RuntimeError(f"the controlled car ended {gap_m} m behind its leader, so Python did not drive it")


def with_convoy(has_radio: bool, lidar_hz: float, steps: int = 50_000) -> float:
    platoon = {
        "cars": CARS,
        "controller": "Cacc" if has_radio else "Acc",
        "headway": {"Fixed": 1.2},
        "unconnected": [] if has_radio else range(CARS),
    }
    scenario = {"map": "straight", "duration_s": steps * STEP_S, "platoons": [platoon]}
    sim = convoy.Simulation(scenario, settings={"step_s": 1 / lidar_hz, "lidar.period_s": 1 / lidar_hz})
    sim.set_controller(1, lambda view: law(view.ahead.gap_m, view.speed_mps, view.ahead.speed_mps))
    start_s = time.process_time()
    for _ in range(steps):
        sim.step(STEP_S)
    cpu_s = time.process_time() - start_s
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


def with_sumo(sumo: Any, command: list[str], steps: int) -> float:
    with contextlib.redirect_stdout(io.StringIO()):
        sumo.start(command)
    sumo.simulationStep()
    children = psutil.Process().children()

    def cpu_s() -> float:
        return time.process_time() + sum(sum(child.cpu_times()[:2]) for child in children)

    start_s = cpu_s()
    for _ in range(steps):
        ahead, gap_m = sumo.vehicle.getLeader("1", 150)
        speed_mps = sumo.vehicle.getSpeed("1")
        sumo.vehicle.setSpeed("1", speed_mps + STEP_S * law(gap_m, speed_mps, sumo.vehicle.getSpeed(ahead)))
        sumo.simulationStep()
    spent_s = cpu_s() - start_s
    if sumo.vehicle.getIDCount() != CARS:
        raise RuntimeError("SUMO did not drive all the cars")
    sumo.close()
    settled(gap_m)
    return steps / spent_s


def with_highway_env(steps: int = 2_000) -> float:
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
    start_s = time.process_time()
    for _ in range(steps):
        gap_m = ahead.position[0] - own.position[0] - own.LENGTH
        env.step(np.array([law(gap_m, own.speed, ahead.speed) / 5]))
    cpu_s = time.process_time() - start_s
    settled(gap_m)
    return steps / cpu_s


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = sumo_command(Path(folder))
        peers: dict[str, Callable[[], float]] = {
            "TraCI": lambda: with_sumo(traci, command, 3_000),
            "highway-env": with_highway_env,
            "libsumo": lambda: with_sumo(libsumo, command, 50_000),
        }
        ours = {
            f"Convoy, radio {'on' if on else 'off'}, LiDAR at {hz} Hz": functools.partial(with_convoy, on, hz)
            for on in (True, False)
            for hz in (40, 10)
        }
        rounds = [{name: measure() for name, measure in (peers | ours).items()} for _ in range(ROUNDS)]
    rates = {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}
    print(f"{'':36}{'steps/CPU s':>12}" + "".join(f"{'/ ' + peer:>15}" for peer in peers))
    for name, rate in rates.items():
        print(f"{name:36}{rate:12,.0f}" + "".join(f"{rate / rates[peer]:15.2f}" for peer in peers))


if __name__ == "__main__":
    main()
