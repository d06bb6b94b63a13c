"""One agent in one episode at a time."""

from collections.abc import Callable
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from . import tasks
from ._playing import Inspectable, flat, recording_of, refuse_rendering

Observation = NDArray[np.float32]


class _Env(Inspectable, gymnasium.Env[Observation, Any], EzPickle):
    _task_of: ClassVar[Callable[..., tasks.Task]]

    observation_names: tuple[str, ...]
    """What each entry of an observation is."""

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        EzPickle.__init__(self, **options)
        refuse_rendering(render_mode)
        task = type(self)._task_of(**options)
        self._episodes = task.episodes()
        self.observation_names = tasks.observation_names(self._episodes)
        self.observation_space = tasks.observation_space(self._episodes)
        self.action_space = task.action_space()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts an episode. The options `record` and `overwrite` are those of `Simulation`."""
        super().reset(seed=seed)
        self._renew(0, self.np_random, recording_of(options))
        return self._episodes.reset()[0], {}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """An episode is terminated by a collision, and truncated after its duration."""
        observation, rewards, has_collided, is_at_limit = self._episodes.step(flat(action))
        return observation, rewards.item(), has_collided.item(), is_at_limit.item(), {}

    def close(self) -> None:
        """Ends the recording, if there is one."""
        self._episodes.close()


class FollowEnv(_Env):
    """`convoy/Follow-v0`: follow a leader whose speed changes at random, while some of its beacons are lost.

    The action is the acceleration for the next 0.1 s, as a share of 4 m/s². The options are `loss`, `burst_packets`,
    `headway_s`, `duration_s`, `speeds_mps`, `autopilot`, `commands` and `settings`.
    """

    _task_of = tasks.follow


class PlatoonEnv(_Env):
    """`convoy/Platoon-v0`: drive one car within a platoon under bursts of loss, and keep the cars behind it calm.

    It has the action and the options of `FollowEnv`, and also the options `cars` and `car`.
    """

    _task_of = tasks.platoon


class BeaconRateEnv(_Env):
    """`convoy/BeaconRate-v0`: choose a leader's beacon rate for each second, on a channel whose load changes.

    The actions 0 to 4 stand for 1, 2, 5, 10 and 20 Hz. The options are `cars`, `price_m`, `max_load_hz`,
    `duration_s`, `speeds_mps`, `commands` and `settings`.
    """

    _task_of = tasks.beacon_rate
