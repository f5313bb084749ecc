"""Random numbers for kernels: SplitMix64, with its state in an array so that each search owns a stream."""

import numpy as np

from brvrp.solvers.jit import inline


def stream(seed: int, *names: int) -> np.ndarray:
    """The state of an independent stream, one for each combination of seed and names."""
    return np.random.SeedSequence(seed, spawn_key=names).generate_state(1, np.uint64)


@inline
def mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(rng: np.ndarray) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(mix(rng[0]) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: np.ndarray, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@inline
def shuffle(rng: np.ndarray, values: np.ndarray, count: int) -> None:
    """Put the first `count` values in random order."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]


@inline
def hashed(key: np.uint64, value: float) -> np.uint64:
    """The key with one more value in it. `mix` it after the last."""
    return (key ^ (key >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15) + np.float64(value).view(np.uint64)
