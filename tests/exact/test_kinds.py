import numpy as np

from brvrp.model.kinds import truck_kinds
from brvrp.solvers.core.paths import shortest_from_base
from tests.builders import tiny_day, truck


def test_trucks_are_of_one_kind_when_no_rule_tells_them_apart():
    trucks = [
        truck("T0", [5000, 3000], carrier="A"),
        truck("T1", [3000, 5000], carrier="B", features=["red"]),
        truck("T2", [5000, 3000], features=["pump"]),
        truck("T3", [5000, 3000]),
        truck("T4", [5000, 3000], max_trips=1),
        truck("T5", [8000]),
    ]
    day = tiny_day({"A": 10}, [], trucks, clients={"A": {"requires": ["pump"], "banned_trucks": ["T3"]}})
    assert truck_kinds(day) == [[0, 1], [2], [3], [4], [5]]
    assert truck_kinds(day, ignore=()) == [[n] for n in range(6)]
    assert truck_kinds(day, only=["compartments"]) == [[0, 1, 2, 3, 4], [5]]


def test_the_shortest_way_takes_only_allowed_hops_and_pays_for_each_place_passed():
    lengths = np.full((5, 5), np.inf)
    lengths[0, 1], lengths[0, 2], lengths[1, 2], lengths[1, 3] = 1, 9, 2, 1
    ways = shortest_from_base(lengths, lambda _, others: others != 3, passing=np.full(5, 0.5))
    assert ways.tolist() == [0, 1, 3.5, np.inf, np.inf]
