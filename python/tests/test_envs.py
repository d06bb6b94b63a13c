import re
import subprocess
import sys
import threading

import convoy
import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

IDS = ["convoy/Follow-v0", "convoy/Platoon-v0", "convoy/BeaconRate-v0"]


def play(env, seed, act):
    """Each step's observation by name, and its reward."""
    names, steps, is_over = env.unwrapped.observation_names, [], False
    seen = dict(zip(names, env.reset(seed=seed)[0], strict=True))
    while not is_over:
        observation, reward, terminated, truncated, _ = env.step(act(seen))
        assert observation in env.observation_space
        seen, is_over = dict(zip(names, observation, strict=True)), terminated or truncated
        steps.append(seen | {"reward": reward, "terminated": terminated})
    return convoy.Table.of_rows(steps)


@pytest.mark.parametrize("name", IDS)
def test_gymnasium_accepts_it_and_a_seed_repeats_an_episode(name):
    env = gymnasium.make(name, duration_s=20)
    check_env(env.unwrapped)

    def ending(env, seed):
        env.action_space.seed(0)
        return play(env, seed, lambda _: env.action_space.sample()).reward.tolist(), env.unwrapped.summary()

    assert ending(env, 1) == ending(gymnasium.make(name, duration_s=20), 1) != ending(env, 2)


def test_pettingzoo_accepts_the_platoon():
    parallel_api_test(convoy.envs.parallel_env(), num_cycles=700)
    parallel_seed_test(convoy.envs.parallel_env)


def test_each_agent_of_a_platoon_drives_its_own_car():
    env = convoy.envs.parallel_env(cars=3, speeds_mps=None, settings={"platoons.0.cars": 4})
    env.reset(seed=1)
    for _ in range(5):
        observations, *_ = env.step({"car_3": [-0.5], "car_1": [0], "car_2": [-0.25]})
    speeds_mps = [observations[agent][0] for agent in ("car_1", "car_2", "car_3")]
    assert speeds_mps == pytest.approx([17.5, 17, 16.5])
    with pytest.raises(ValueError, match="car_3 needs one action"):
        env.step({"car_1": [0]})


@pytest.mark.parametrize("name", IDS)
def test_the_native_vector_plays_what_gymnasiums_own_does_with_single_environments(name):
    ours = gymnasium.make_vec(name, 3, duration_s=4, threads=2)
    theirs = gymnasium.make_vec(name, 3, vectorization_mode="sync", duration_s=4)
    assert type(ours).__module__ == "convoy.envs.vector"
    assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)
    np.testing.assert_equal(ours.reset(seed=5), theirs.reset(seed=5))
    ours.action_space.seed(1)
    for step in range(100):
        actions = ours.action_space.sample()
        np.testing.assert_equal(ours.step(actions), theirs.step(actions))
        if step == 50:
            mask = np.array([False, True, False])
            np.testing.assert_equal(*(envs.reset(options={"reset_mask": mask}) for envs in (ours, theirs)))


def test_the_vector_releases_the_gil():
    envs = gymnasium.make_vec("convoy/Platoon-v0", 200, threads=1)
    has_run, before = threading.Event(), sys.getswitchinterval()
    may_run = threading.Lock()
    may_run.acquire()
    other = threading.Thread(target=lambda: may_run.acquire() and has_run.set())
    other.start()
    envs.reset(seed=1)
    actions = np.zeros(200)
    # Python then never takes the GIL from this thread by itself.
    sys.setswitchinterval(1_000)
    try:
        may_run.release()
        for _ in range(50):
            envs.unwrapped._episodes.step(actions)
        assert has_run.is_set()
    finally:
        sys.setswitchinterval(before)
        other.join()


def test_an_agent_sees_noise_and_what_came_through():
    def episode(**options):
        env = gymnasium.make("convoy/Follow-v0", autopilot="Acc", **options)
        return play(env, 1, lambda _: [0]), env.unwrapped

    for options in ({}, {"burst_packets": 4}):
        steps, env = episode(loss=0.4, duration_s=600, **options)
        assert (steps.predecessor_age_s > 0.1).mean() == pytest.approx(0.4, abs=0.04)
        assert 0 < abs(steps.gap_m[-1] - env.cars().gap_m[1]) < 0.3
    deaf, _ = episode(loss=1)
    assert (set(deaf.predecessor_age_s), set(deaf.predecessor_target_accel_mps2)) == ({5}, {0})
    blind, _ = episode(commands=["Fault(Fog(visibility_m: 1))"], duration_s=1)
    assert (set(blind.sees_ahead), set(blind.gap_m)) == ({0}, {150})


def test_the_reward_is_its_formula_and_a_collision_ends_the_episode():
    env = gymnasium.make("convoy/Follow-v0", settings={"platoons.0.leader": "Constant(speed_mps: 20)"})
    assert play(env, 1, lambda _: [0]).reward == pytest.approx([1] * 600)
    steps = play(env, 1, lambda _: [0.25])
    # After 1 s at 1 m/s², the gap is 0.5 m shorter and should be 0.8 m longer.
    assert steps.reward[9] == pytest.approx(1 / (1 + (1.3 / 2) ** 2 + (1 / 2) ** 2 + (1 / 4) ** 2))
    # The gap of 19 m is gone after √38 s.
    assert (steps.row_count, steps.reward[-1], steps.terminated[-1]) == (62, -100, True)
    with pytest.raises(ValueError, match="call `reset`"):
        env.step([0])


def test_an_autopilot_with_a_gap_of_its_own_is_judged_by_the_tasks():
    env = gymnasium.make("convoy/Follow-v0", autopilot="Path", speeds_mps=(20, 20))
    # It keeps 5 m, where 19 m are wanted.
    assert play(env, 1, lambda _: [0]).reward[0] == pytest.approx(1 / (1 + (14 / 2) ** 2), rel=0.01)


def test_a_beacon_rate_trades_the_followers_error_against_the_channel():
    env = gymnasium.make("convoy/BeaconRate-v0", speeds_mps=(20, 20), max_load_hz=0, price_m=0, duration_s=10)
    for action, hz in enumerate([1, 2, 5, 10, 20]):
        steps = play(env, 1, lambda _, action=action: action)
        # A beacon is half a period old on average.
        assert -steps.reward[1:].mean() == pytest.approx(20 / hz / 2, abs=0.02)
        assert (steps.row_count, steps.neighbours[-1]) == (10, 9)
    busy = gymnasium.make("convoy/BeaconRate-v0", price_m=10)
    returns = [play(busy, 1, lambda _, action=action: action).reward.sum() for action in (0, 1, 4)]
    assert returns[1] > max(returns[0], returns[2])


@pytest.mark.parametrize(
    ("name", "options", "action", "words"),
    [
        (IDS[1], {}, [np.nan], "car 3 is NaN"),
        (IDS[0], {}, [0, 0], "2 actions"),
        (IDS[2], {}, 5, "not one of 0 to 4"),
        (IDS[0], {"loss": 30}, [0], "`loss` is 30"),
        (IDS[0], {"commands": ["Impair(Loss(probability: 0.1))"]}, [0], "pass `loss=0`"),
        (IDS[1], {"car": 6}, [0], "`car` is 6"),
        (IDS[0], {"autopilot": "Ac"}, [0], "did you mean `Acc`"),
        (IDS[2], {"settings": {"radio.tech": "Ideal"}}, 0, "no busy ratio"),
    ],
)
def test_bad_options_and_actions_are_refused(name, options, action, words):
    with pytest.raises(ValueError, match=words):
        env = gymnasium.make(name, disable_env_checker=True, **options)
        env.reset()
        env.step(action)


def test_the_example_trains_a_follower_that_beats_acc(repository):
    example = [sys.executable, repository / "examples/train_follower.py", "--record", "trained.mcap"]
    printed = subprocess.run(example, capture_output=True, text=True, check=True).stdout
    results = {
        name: (float(mean), int(hits)) for name, mean, hits in re.findall(r"(\w+): return (\S+), (\d+) col", printed)
    }
    assert results["trained"][1] == 0 and results["trained"][0] > results["Acc"][0]
    assert convoy.read_recording("trained.mcap").summary["time_s"] == 60
