"""Environments for reinforcement learning, in which an agent sees only what its car has sensed and heard.

`gymnasium.make` and `gymnasium.make_vec` know them as `convoy/Follow-v0`, `convoy/Platoon-v0` and
`convoy/BeaconRate-v0`. `parallel_env` makes a PettingZoo environment for a whole platoon.
"""

from typing import TYPE_CHECKING, Any

import gymnasium

from .single import BeaconRateEnv, FollowEnv, PlatoonEnv
from .vector import BeaconRateVectorEnv, FollowVectorEnv, PlatoonVectorEnv

if TYPE_CHECKING:
    from .team import PlatoonParallelEnv

__all__ = [
    "BeaconRateEnv",
    "BeaconRateVectorEnv",
    "FollowEnv",
    "FollowVectorEnv",
    "PlatoonEnv",
    "PlatoonVectorEnv",
    "parallel_env",
]


def parallel_env(**options: Any) -> "PlatoonParallelEnv":
    """A PettingZoo environment with an agent in every follower. It has the options of `PlatoonEnv` but `car`."""
    from .team import PlatoonParallelEnv

    return PlatoonParallelEnv(**options)


for _name in ("Follow", "Platoon", "BeaconRate"):
    gymnasium.register(
        f"convoy/{_name}-v0", f"{__name__}:{_name}Env", vector_entry_point=f"{__name__}:{_name}VectorEnv"
    )
