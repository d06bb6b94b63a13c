"""A whole platoon, with an agent in every follower."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.utils import EzPickle, seeding
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from ..errors import InvalidInputError
from . import tasks
from ._playing import Inspectable, flat, recording_of, refuse_rendering

Observations = dict[str, NDArray[np.float32]]
Infos = dict[str, dict[str, Any]]


class PlatoonParallelEnv(Inspectable, ParallelEnv[str, NDArray[np.float32], Any], EzPickle):
    """The agents `car_1`, `car_2` and so on each drive one follower, and each gets the reward of its own car.

    Observations, actions and options are those of `PlatoonEnv`. Any collision ends the episode for all.
    """

    metadata = {"name": "convoy_platoon_v0", "render_modes": [], "is_parallelizable": True}  # noqa: RUF012

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        EzPickle.__init__(self, **options)
        refuse_rendering(render_mode)
        task = tasks.platoon(car=None, **options)
        self._episodes, self._chance, self.render_mode = task.episodes(), seeding.np_random()[0], None
        self.possible_agents = [f"car_{car}" for car in task.agent_cars()]
        self.agents = []
        self.observation_names = tasks.observation_names(self._episodes)
        self.observation_spaces = {agent: tasks.observation_space(self._episodes) for agent in self.possible_agents}
        self.action_spaces = {agent: task.action_space() for agent in self.possible_agents}

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def _by_agent(self, observations: NDArray[np.float32]) -> Observations:
        return dict(zip(self.possible_agents, observations.reshape(len(self.possible_agents), -1), strict=True))

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observations, Infos]:
        """Starts an episode. The options `record` and `overwrite` are those of `Simulation`."""
        if seed is not None:
            self._chance = seeding.np_random(seed)[0]
        self._renew(0, self._chance, recording_of(options))
        observations = self._by_agent(self._episodes.reset()[0])
        self.agents = list(self.possible_agents)
        return observations, {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        """Every agent must act."""
        agents = self.possible_agents
        if self.agents and (set(actions) != set(agents) or any(np.size(action) != 1 for action in actions.values())):
            raise InvalidInputError(f"each of {', '.join(agents)} needs one action, and there are {dict(actions)!r}")
        chosen = np.concatenate([flat(actions.get(agent, 0)) for agent in agents])
        observations, rewards, has_collided, is_at_limit = self._episodes.step(chosen)
        if has_collided.item() or is_at_limit.item():
            self.agents = []
        return (
            self._by_agent(observations),
            dict(zip(agents, rewards.tolist(), strict=True)),
            dict.fromkeys(agents, has_collided.item()),
            dict.fromkeys(agents, is_at_limit.item()),
            {agent: {} for agent in agents},
        )

    def close(self) -> None:
        """Ends the recording, if there is one."""
        self._episodes.close()
