import pytest

from brvrp import views
from brvrp.views import idle, routes
from tests.builders import plan_of, random_day, random_settings, stop, tiny_day, trip, truck
from tests.views import examples


def cells(heatmap):
    return sum(cell or 0 for row in heatmap.z for cell in row)


@pytest.mark.parametrize("seed", range(12))
def test_both_heatmaps_add_up_to_idle_km(seed):
    settings = random_settings(seed, solver="ga", iterations=1, populations=1, population_size=4, workers=1)
    view = examples.solved(random_day(seed, 12, 6), settings.with_options(objective="distance"))
    total = pytest.approx(view.report.figures.idle_km * view.scenario.unit_litres)
    assert sum(weight for *_, weight in routes.heat_points(view)) == total
    assert cells(views.idle_matrix(view, by="truck").data[0]) == total
    assert cells(views.idle_matrix(view, by="carrier").data[0]) == total


def test_a_leg_is_shared_among_the_bands_that_it_crosses():
    table = idle.idle_by_band(examples.two_carriers(), "truck", [0, 50, 100, 150])
    assert list(table.loc["T1"]) == pytest.approx([40 * 5000 + 10 * 15_000, 50 * 15_000, 0])
    assert list(table.loc["RIVAL-7"]) == pytest.approx([20 * 5000, 0, 0])


def test_a_hop_between_clients_equally_far_falls_in_one_band():
    day = tiny_day({"A": 50, "B": -50}, [("A", 5000), ("B", 5000)])
    plan = plan_of({"T1": [trip(0, stop("A", 50, (1, "O1", 5000)), stop("B", 150, (2, "O2", 5000)))]})
    view = views.PlanView(day, plan)
    assert list(idle.idle_by_band(view, "truck", [0, 50, 100]).loc["T1"]) == [0, 100 * 5000]
    assert cells(views.idle_matrix(view).data[0]) == 100 * 5000


def test_a_large_fleet_shows_its_worst_trucks_and_still_adds_up():
    at = {f"C{n}": n for n in range(1, 51)}
    day = tiny_day(at, [(name, 5000) for name in at], [truck(f"T{n}") for n in at.values()])
    plan = plan_of({f"T{n}": [trip(0, stop(name, n, (1, f"O{n}", 5000)))] for name, n in at.items()})
    figure = views.idle_matrix(views.PlanView(day, plan))
    rows = figure.layout.yaxis.ticktext
    assert (rows[0], rows[-1], len(rows)) == ("T50", "20 others", 31)
    assert cells(figure.data[0]) == pytest.approx(5000 * sum(at.values()))


def test_two_plans_share_rows_bands_and_colour_scale():
    figure = views.idle_matrix(examples.two_carriers(), examples.swapped(), by="carrier")
    a, b = figure.data
    assert (a.x, a.coloraxis) == (b.x, b.coloraxis)
    assert figure.layout.yaxis.ticktext == ("Azul", "No carrier", "Concorrente")
    assert (a.z[2][0], b.z[2][0], b.z[1][0]) == (100_000, None, 100_000)


def test_heat_follows_the_road():
    view = examples.two_carriers().along({("A", "B"): [(-19.5, -43.3)]})
    points = routes.heat_points(view)
    assert max(lat for lat, *_ in points) == pytest.approx(-19.5, abs=0.01)
    assert sum(weight for *_, weight in points) == pytest.approx(1_200_000)


def test_worst_legs_come_first():
    _, *rows = idle.worst_legs(examples.two_carriers())
    assert rows[0] == ["T1", "Azul", "Posto Alfa → B", "1", "60 km", "15,000 L", "900,000 L·km", "75%"]
    assert [row[-2] for row in rows[1:]] == ["200,000 L·km", "100,000 L·km"]


def test_cards_split_the_total_by_cause():
    cards = idle.idle_cards(examples.two_carriers())
    assert ">1,200,000<" in cards
    assert cards.count(">600,000<") == 2  # 100 km × 5,000 L + 20 km × 5,000 L never filled, and the rest
