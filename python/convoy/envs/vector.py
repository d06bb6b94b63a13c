"""Many episodes side by side, stepped in native threads without the GIL."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from .._arguments import core_count, whole
from ..errors import InvalidInputError
from . import tasks
from ._playing import Inspectable, flat, recording_of, refuse_rendering

Observations = NDArray[np.float32]

# With fewer, waking a thread takes longer than the steps that it would do.
_EPISODES_PER_THREAD = 8


class _VectorEnv(Inspectable, VectorEnv[Observations, Any, NDArray[Any]]):
    _task_of: ClassVar[Callable[..., tasks.Task]]

    def __init__(
        self, num_envs: int = 1, *, threads: int | None = None, render_mode: str | None = None, **options: Any
    ) -> None:
        """`threads` is by default one for each core. It does not change any result."""
        refuse_rendering(render_mode)
        if options.pop("max_episode_steps", None) is not None:
            raise InvalidInputError("`max_episode_steps` is not supported\n  help: pass `duration_s`")
        task, self.num_envs = type(self)._task_of(**options), whole("num_envs", num_envs, 1, 100_000)
        usual = max(1, min(core_count(), num_envs // _EPISODES_PER_THREAD))
        self._episodes = task.episodes(num_envs, usual if threads is None else whole("threads", threads, 1, 4_096))
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, "render_modes": []}
        self.observation_names = tasks.observation_names(self._episodes)
        self.single_observation_space = tasks.observation_space(self._episodes)
        self.single_action_space = task.action_space()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._chances = [seeding.np_random()[0] for _ in range(num_envs)]
        self._is_over = np.zeros(num_envs, dtype=bool)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, dict[str, Any]]:
        """Starts new episodes. With one seed, place i plays what a single environment plays with that seed plus i.

        The option `reset_mask` chooses the places to reset, and `record` records the episode in place 0.
        """
        if isinstance(seed, (int, np.integer)):
            super().reset(seed=int(seed))
            seed = range(int(seed), int(seed) + self.num_envs)
        seeds = [None] * self.num_envs if seed is None else list(seed)
        mask = np.asarray((options or {}).get("reset_mask", [True] * self.num_envs), dtype=bool)
        if len(seeds) != self.num_envs or mask.shape != (self.num_envs,):
            raise InvalidInputError(f"a list of seeds and a `reset_mask` need {self.num_envs} entries")
        record = recording_of(options)
        for index in np.flatnonzero(mask).tolist():
            if (own := seeds[index]) is not None:
                self._chances[index] = seeding.np_random(int(own))[0]
            self._renew(index, self._chances[index], record if index == 0 else None)
        self._is_over &= ~mask
        return self._episodes.reset()[0].reshape(self.num_envs, -1), {}

    def step(
        self, actions: Any
    ) -> tuple[Observations, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], dict[str, Any]]:
        """A place whose episode ended in the last step starts a new one in this step, and ignores its action."""
        for index in np.flatnonzero(self._is_over).tolist():
            self._renew(index, self._chances[index])
        self._is_over[:] = False
        observations, rewards, has_collided, is_at_limit = self._episodes.step(flat(actions))
        self._is_over = has_collided | is_at_limit
        return observations.reshape(self.num_envs, -1), rewards, has_collided, is_at_limit, {}

    def close_extras(self, **options: Any) -> None:
        """Ends the recording, if there is one."""
        if hasattr(self, "_episodes"):
            self._episodes.close()


class FollowVectorEnv(_VectorEnv):
    """Many episodes of `FollowEnv`."""

    _task_of = tasks.follow


class PlatoonVectorEnv(_VectorEnv):
    """Many episodes of `PlatoonEnv`."""

    _task_of = tasks.platoon


class BeaconRateVectorEnv(_VectorEnv):
    """Many episodes of `BeaconRateEnv`."""

    _task_of = tasks.beacon_rate
