"""One population, and its step from a generation to the next."""

from typing import NamedTuple

import numpy as np

from brvrp.model import GaSettings
from brvrp.solvers.core.arrays import DayArrays, Prices
from brvrp.solvers.core.chance import below, stream, uniform
from brvrp.solvers.ga.decoder import UNSCORED, decode_all, new_decoder
from brvrp.solvers.ga.operators import CROSSOVERS, MUTATIONS, cross, mutate
from brvrp.solvers.jit import inline, kernel


class Breeding(NamedTuple):
    """How one generation is bred."""

    crossover_rate: float
    mutation_rate: float
    selection_pressure: float
    crossovers: np.ndarray
    mutations: np.ndarray


class Population:
    """Chromosomes and their scores, the best first."""

    def __init__(
        self,
        day: DayArrays,
        prices: Prices,
        settings: GaSettings,
        seed: int,
        number: int,
        halt: np.ndarray | None = None,
    ) -> None:
        self.day, self.prices, self.settings = day, prices, settings
        self.decoder = new_decoder(day, settings, halt)
        self.rng = stream(seed, number)
        shuffler, size = np.random.default_rng(self.rng), settings.population_size
        parts = [
            np.tile(np.arange(n, dtype=np.int32), (size, 1))
            for n in (len(day.trucks), len(day.places) - len(day.bases))
        ]
        self.genes = np.hstack([shuffler.permuted(part, axis=1) for part in parts])
        self.scores = np.full(size, np.inf)
        self._index = np.zeros(self.genes.shape[1], np.int32)
        self._crossovers = np.array([CROSSOVERS.index(name) for name in settings.crossovers])
        self._mutations = np.array([MUTATIONS.index(name) for name in settings.mutations])

    def found(self) -> None:
        """Score the first, random generation."""
        scores = np.full(len(self.scores), UNSCORED)
        decode_all(self.day, self.prices, self.decoder, self.genes, scores)
        self._keep(self.genes, scores)

    def evolve(self, fraction: float) -> None:
        """Replace the worst by offspring, at the rates that hold this far through the run."""
        settings, size = self.settings, len(self.scores)

        def now(ends: tuple[float, float]) -> float:
            return float(ends[0] + (ends[1] - ends[0]) * fraction)

        rates = now(settings.crossover_rate), now(settings.mutation_rate), now(settings.selection_pressure)
        how = Breeding(*rates, self._crossovers, self._mutations)
        survivors = max(1, size - round(now(settings.reproduction_rate) * size))
        genes, scores = self.genes.copy(), self.scores.copy()
        parents, offspring = (self.genes, self.scores), (genes[survivors:], scores[survivors:])
        _breed(len(self.day.trucks), self.rng, how, parents, offspring, self._index)
        decode_all(self.day, self.prices, self.decoder, genes, scores)
        self._keep(genes, scores)

    def welcome(self, score: float, migrant: np.ndarray) -> None:
        """Let a migrant take the place of the worst."""
        self._keep(np.vstack([self.genes[:-1], migrant]), np.append(self.scores[:-1], score))

    def _keep(self, genes: np.ndarray, scores: np.ndarray) -> None:
        """Rank by score. Of equal scores only the newest keeps its place, or copies would take over."""
        ranking = len(scores) - 1 - np.argsort(scores[::-1], kind="stable")
        repeated = np.append(False, scores[ranking[1:]] == scores[ranking[:-1]])
        ranking = ranking[np.argsort(repeated, kind="stable")]
        self.genes, self.scores = genes[ranking], scores[ranking]


@kernel
def _breed(
    trucks: int,
    rng: np.ndarray,
    how: Breeding,
    parents: tuple[np.ndarray, np.ndarray],
    offspring: tuple[np.ndarray, np.ndarray],
    index: np.ndarray,
) -> None:
    (genes, scores), (children, child_scores) = parents, offspring
    for number in range(len(children)):
        mother, father = _parent(rng, how, len(genes)), _parent(rng, how, len(genes))
        child = children[number]
        for low, high in ((0, trucks), (trucks, len(child))):
            _inherit(rng, how, genes[mother, low:high], genes[father, low:high], child[low:high], index)
        if _same(child, genes[mother]):
            child_scores[number] = scores[mother]
        elif _same(child, genes[father]):
            child_scores[number] = scores[father]
        else:
            child_scores[number] = UNSCORED


@inline
def _parent(rng: np.ndarray, how: Breeding, size: int) -> int:
    """A rank, distributed as the least of `selection_pressure` uniform ones."""
    return min(int(size * (1 - uniform(rng) ** (1 / how.selection_pressure))), size - 1)


@inline
def _inherit(
    rng: np.ndarray,
    how: Breeding,
    mother: np.ndarray,
    father: np.ndarray,
    child: np.ndarray,
    index: np.ndarray,
) -> None:
    """Make one of the child's two permutations."""
    if uniform(rng) < how.crossover_rate:
        cross(rng, how.crossovers[below(rng, len(how.crossovers))], mother, father, child, index)
    else:
        for at in range(len(child)):
            child[at] = mother[at]
    if uniform(rng) < how.mutation_rate:
        mutate(rng, how.mutations[below(rng, len(how.mutations))], child)


@inline
def _same(one: np.ndarray, other: np.ndarray) -> bool:
    at = 0
    while at < len(one) and one[at] == other[at]:
        at += 1
    return at == len(one)
