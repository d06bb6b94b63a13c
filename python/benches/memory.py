"""Resident memory over a million steps and ten thousand resets. It needs `pip install psutil`."""

import gc
from collections.abc import Callable

import convoy
import gymnasium
import psutil


def report(name: str, count: int, once: Callable[[], object]) -> None:
    """The first tenth warms the allocator up."""
    resident_mb = []
    for _ in range(10):
        for _ in range(count // 10):
            once()
        gc.collect()
        resident_mb.append(psutil.Process().memory_info().rss / 1e6)
    first_mb, last_mb = resident_mb[0], resident_mb[-1]
    print(f"{count:>9,} {name:48}{first_mb:7.1f} MB after a tenth, {last_mb - first_mb:+.2f} MB since", flush=True)


class Chatter(convoy.Application):
    def before_driving(self, context: convoy.AppContext) -> None:
        context.send(convoy.Node(car=0), context.time_s, bytes=100)


def follow(view: convoy.View) -> float:
    return 0.2 * (view.ahead.gap_m - 20) + 0.7 * (view.ahead.speed_mps - view.speed_mps)


def main() -> None:
    long = {"map": "ring", "duration_s": 100_000, "platoons": [{"cars": 10}]}
    sim = convoy.Simulation(long, applications=[Chatter()])
    sim.set_controller(1, follow)
    sim.set_beacon_policy(2, lambda _: convoy.BeaconDecision.periodic(10))
    sim.send("Impair(DenialOfService)")
    report("steps with Python in all three slots", 1_000_000, lambda: (sim.step(), sim.cars("gap_m")))

    env = gymnasium.make("convoy/Follow-v0", duration_s=100_000, autopilot="Cacc", settings={"map": "ring"})
    env.reset(seed=1)
    report("steps of one episode", 1_000_000, lambda: env.step([0.0]))
    report("resets, each with a step", 10_000, lambda: (env.reset(), env.step([0.0])))

    def fork_in_a_cycle() -> None:
        twin = convoy.Simulation(scenario).fork()
        twin.set_controller(1, lambda view: follow(view) if twin else 0.0)
        twin.step()

    scenario = convoy.Scenario(long)
    report("forks whose controller refers to its run", 10_000, fork_in_a_cycle)


if __name__ == "__main__":
    main()
