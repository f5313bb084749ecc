import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brvrp
from brvrp.model import STUDY, Day
from brvrp.solvers.core.arrays import day_arrays, prices_of
from brvrp.solvers.core.chance import stream
from brvrp.solvers.core.plans import plan_routes
from brvrp.solvers.ga.decoder import decode, new_decoder
from brvrp.solvers.ga.operators import CROSSOVERS, MUTATIONS, cross, mutate
from brvrp.solvers.ga.population import Population
from tests.builders import tiny_day, truck

parents = st.integers(0, 30).flatmap(lambda n: st.tuples(*[st.permutations(range(n))] * 2))
seeds = st.integers(0, 1000)


def child_of(kind, pair, seed):
    mother, father = (np.array(genes, np.int32) for genes in pair)
    child = np.full_like(mother, -1)
    cross(stream(seed), CROSSOVERS.index(kind), mother, father, child, np.zeros_like(mother))
    return child.tolist()


@pytest.mark.parametrize("kind", CROSSOVERS)
@given(parents, seeds)
def test_crossover_gives_a_permutation(kind, pair, seed):
    assert sorted(child_of(kind, pair, seed)) == sorted(pair[0])
    assert child_of(kind, (pair[0], pair[0]), seed) == list(pair[0])


@given(parents, seeds)
def test_cycle_crossover_keeps_each_gene_where_a_parent_has_it(pair, seed):
    assert all(gene in both for gene, *both in zip(child_of("CX", pair, seed), *pair, strict=True))


@pytest.mark.parametrize("kind", MUTATIONS)
@given(st.integers(0, 30), seeds)
def test_mutation_swaps_two_genes_or_inverts_a_stretch(kind, length, seed):
    genes, expected = np.arange(length, dtype=np.int32), list(range(length))
    mutate(stream(seed), MUTATIONS.index(kind), genes)
    if moved := [at for at in expected if genes[at] != at]:
        low, high = moved[0], moved[-1]
        if kind == "swap":
            expected[low], expected[high] = high, low
        else:
            expected[low : high + 1] = range(high, low - 1, -1)
    assert genes.tolist() == expected


def decoded(scenario, **options):
    """The drops of the chromosome that has the trucks and the clients in file order."""
    settings = STUDY.with_options(**options)
    day = day_arrays(scenario, settings.rules)
    work = new_decoder(day, settings.ga)
    genes = np.array([*range(len(scenario.trucks)), *range(len(scenario.clients))], np.int32)
    decode(day, prices_of(scenario, settings), work, genes)
    return {
        route.truck: [" ".join(f"{s.client}{s.litres / 5000:g}" for s in trip.stops) for trip in route.trips]
        for route in plan_routes(Day(scenario, settings.rules), day, work.routes)
    }


@pytest.mark.parametrize(("allocation", "first_trip"), [("A1", "C3"), ("A2", "B2 A1"), ("A3", "A3")])
def test_each_allocation_starts_with_its_strictest_scan(allocation, first_trip):
    orders = [("A", 20000), ("B", 10000), ("C", 15000)]
    day = tiny_day({"A": 10, "B": 11, "C": 12}, orders, [truck(sizes=[5000] * 3)])
    assert decoded(day, allocation=allocation)["T1"][0] == first_trip


def test_horizontal_decoding_shares_trips_out_and_vertical_does_not():
    day = tiny_day({"A": 10, "B": 20}, [("A", 10000), ("B", 10000)], [truck("T1"), truck("T2")])
    assert decoded(day, preset="C1") == {"T1": ["A2"], "T2": ["B2"]}
    assert decoded(day, preset="C3") == {"T1": ["A2", "B2"]}


def test_the_limits_keep_a_near_client_off_a_far_trip():
    day = tiny_day({"A": 25, "B": 100}, [("A", 5000), ("B", 5000)])
    assert decoded(day, preset="C1") == {"T1": ["A1", "B1"]}
    assert decoded(day, preset="C2") == {"T1": ["A1 B1"]}


def test_unequal_compartments_are_packed_exactly_where_greed_would_fail():
    day = tiny_day({"A": 10}, [("A", 9000)], [truck(sizes=[5000, 4500, 4500], max_trips=1)])
    assert decoded(day) == {"T1": ["A1.8"]}


@pytest.mark.parametrize("migration_interval", [0, 3])
def test_the_same_seed_gives_the_same_plan_on_any_number_of_workers(migration_interval):
    day, options = (
        brvrp.load("day3"),
        {"solver": "ga", "iterations": 8, "migration_interval": migration_interval},
    )
    first, *others = (brvrp.solve(day, workers=n, **options) for n in (1, 2, 5))
    assert others == [first, first]
    assert brvrp.solve(day, seed=1, **options).routes != first.routes


def test_each_generation_is_reported_and_none_loses_the_best():
    seen = []
    plan = brvrp.solve(brvrp.load("day3"), solver="ga", generations=12, progress=seen.append)
    searching = [progress for progress in seen if progress.phase == "searching"]
    scores = [progress.score for progress in searching]
    assert [progress.step for progress in searching] == list(range(1, 13))
    assert scores == sorted(scores, reverse=True)
    assert scores[0] > scores[-1] == pytest.approx(plan.figures.score, abs=1e-3)
    assert plan.stats == {"generations": 12, "individuals": 12 * 500}


def test_copies_of_a_score_rank_last():
    day, settings = tiny_day({"A": 10, "B": 20}, [("A", 5000), ("B", 5000)]), STUDY
    arrays = day_arrays(day, settings.rules)
    population = Population(arrays, prices_of(day, settings), settings.ga.replace(population_size=5), 0, 0)
    population.scores = np.array([1.0, 1.0, 2.0, 3.0, 9.0])
    population.welcome(2.0, population.genes[0])
    assert population.scores.tolist() == [1, 2, 3, 1, 2]
