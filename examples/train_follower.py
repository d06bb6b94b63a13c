"""Trains a follower under packet loss, and compares it with Convoy's own controllers on seeds that it has never seen.

The policy is linear, and the cross-entropy method finds its weights: try many, keep the best, and draw the next ones
around those. It needs only the package.

    python examples/train_follower.py --record follower.mcap
"""

import argparse
import time
from pathlib import Path

import convoy  # noqa: F401 (the import registers the environments)
import gymnasium
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ENVIRONMENT, LOSS = "convoy/Follow-v0", 0.3
CANDIDATES, ELITES, EPISODES_EACH = 48, 8, 4
FEATURES = 6
# Training draws its seeds from below this.
FIRST_UNSEEN_SEED, UNSEEN_SEEDS = 1_000_000, 100


def act(weights: Floats, observations: NDArray[np.float32]) -> Floats:
    """One action for each row of observations. `env.unwrapped.observation_names` lists their columns."""
    _, accel, _, _, gap_error, opening, seen_accel, age, heard_opening, heard_accel = observations.T
    trust = np.exp(-age)
    features = [
        gap_error / 4,
        opening / 2,
        accel / 4,
        seen_accel / 4,
        trust * heard_opening / 2,
        trust * heard_accel / 4,
    ]
    actions: Floats = np.clip((np.stack(features, axis=-1) * weights).sum(axis=-1, keepdims=True), -1, 1)
    return actions


def play(
    weights: Floats, seeds: list[int], autopilot: str | None = None, record: Path | None = None
) -> tuple[Floats, int]:
    """The return of one episode for each seed, and the number of those that ended in a collision."""
    envs = gymnasium.make_vec(ENVIRONMENT, len(seeds), loss=LOSS, autopilot=autopilot)
    observations, _ = envs.reset(seed=seeds, options={"record": record})  # type: ignore[arg-type]
    returns, is_playing, collisions = np.zeros(len(seeds)), np.ones(len(seeds), dtype=bool), 0
    while is_playing.any():
        observations, rewards, terminated, truncated, _ = envs.step(act(weights, observations))
        returns += rewards * is_playing
        collisions += int((terminated & is_playing).sum())
        is_playing &= ~(terminated | truncated)
    envs.close()
    return returns, collisions


def train(generations: int, seed: int) -> Floats:
    chance = np.random.default_rng(seed)
    mean, deviation = np.zeros(FEATURES), np.ones(FEATURES)
    for generation in range(1, generations + 1):
        candidates = chance.normal(mean, deviation, (CANDIDATES, FEATURES))
        # All candidates meet the same episodes, so that luck does not rank them.
        seeds = chance.integers(FIRST_UNSEEN_SEED, size=EPISODES_EACH).tolist() * CANDIDATES
        returns, _ = play(candidates.repeat(EPISODES_EACH, axis=0), seeds)
        scores = returns.reshape(CANDIDATES, EPISODES_EACH).mean(axis=1)
        elites = candidates[np.argsort(scores)[-ELITES:]]
        # The added deviation keeps the search from settling too early.
        mean, deviation = elites.mean(axis=0), elites.std(axis=0) + 0.2 / generation
        print(f"generation {generation}: the median return is {np.median(scores):.1f}", flush=True)
    return mean


def main() -> None:
    parser = argparse.ArgumentParser(description="Trains a follower under packet loss.")
    parser.add_argument("--generations", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1, help="the seed of the training")
    parser.add_argument("--record", type=Path, help="record one episode of the trained follower to this MCAP file")
    arguments = parser.parse_args()

    start_s = time.monotonic()
    weights = train(arguments.generations, arguments.seed)
    print(f"trained in {time.monotonic() - start_s:.0f} s; the weights are {weights.round(2)}")
    seeds = list(range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + UNSEEN_SEEDS))
    trained, collisions = play(weights, seeds, record=arguments.record)
    print(f"trained: return {trained.mean():.1f}, {collisions} collisions")
    for autopilot in ("Acc", "Cacc"):
        returns, collisions = play(weights, seeds, autopilot)
        lead = trained - returns
        error = lead.std(ddof=1) / np.sqrt(len(seeds))
        print(f"{autopilot}: return {returns.mean():.1f}, {collisions} collisions")
        print(f"  the trained follower is ahead by {lead.mean():.1f}, with a standard error of {error:.1f}")


if __name__ == "__main__":
    main()
