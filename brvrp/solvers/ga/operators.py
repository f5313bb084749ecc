"""Crossover and mutation of permutations of 0 … n − 1. `index` is scratch space of the same length."""

import numpy as np

from brvrp.solvers.core.chance import below
from brvrp.solvers.jit import inline, kernel

CROSSOVERS = ("PMX", "CX", "OX")
MUTATIONS = ("swap", "inversion")


@kernel
def cross(
    rng: np.ndarray, kind: int, mother: np.ndarray, father: np.ndarray, child: np.ndarray, index: np.ndarray
) -> None:
    """Write into `child` the offspring by `CROSSOVERS[kind]`."""
    if len(child) == 0:
        return
    low, high = _two_positions(rng, len(child))
    if kind == 0:
        _partially_mapped(mother, father, child, index, low, high)
    elif kind == 1:
        _cycle(mother, father, child, index, low)
    else:
        _order(mother, father, child, index, low, high)


@kernel
def mutate(rng: np.ndarray, kind: int, genes: np.ndarray) -> None:
    """Swap two genes, or invert the stretch between them."""
    low, high = _two_positions(rng, len(genes))
    while low < high:
        genes[low], genes[high] = genes[high], genes[low]
        if kind == 0:
            break
        low, high = low + 1, high - 1


@inline
def _two_positions(rng: np.ndarray, length: int) -> tuple[int, int]:
    one, other = below(rng, length), below(rng, length)
    return min(one, other), max(one, other)


@inline
def _partially_mapped(
    mother: np.ndarray, father: np.ndarray, child: np.ndarray, index: np.ndarray, low: int, high: int
) -> None:
    """PMX: the father, with the mother's genes swapped into their places between the cuts."""
    for at in range(len(child)):
        child[at] = father[at]
        index[father[at]] = at
    for at in range(low, high + 1):
        gene, displaced = mother[at], child[at]
        child[at], child[index[gene]] = gene, displaced
        index[displaced], index[gene] = index[gene], at


@inline
def _cycle(mother: np.ndarray, father: np.ndarray, child: np.ndarray, index: np.ndarray, first: int) -> None:
    """CX: the mother's genes on the cycle through one position, and the father's elsewhere."""
    for at in range(len(child)):
        child[at] = father[at]
        index[mother[at]] = at
    at = first
    while True:
        child[at] = mother[at]
        at = index[father[at]]
        if at == first:
            return


@inline
def _order(
    mother: np.ndarray, father: np.ndarray, child: np.ndarray, index: np.ndarray, low: int, high: int
) -> None:
    """OX: the mother's genes between the cuts, and the rest in the father's order from the second cut."""
    length = len(child)
    for at in range(length):
        index[mother[at]] = low <= at <= high
        child[at] = mother[at]
    to = high + 1
    for at in range(high + 1, high + 1 + length):
        gene = father[at if at < length else at - length]
        if not index[gene]:
            child[to if to < length else to - length] = gene
            to += 1
