"""A dispatcher edits a plan: clicks, drags, refreshes, saves, and has the rest improved."""

from playwright.sync_api import expect

from brvrp.runs import edits
from tests.builders import truck
from tests.dispatch import test_between_bases as between_bases
from tests.editing.examples import calls, road_day, road_plan

BANNED = {"B": {"banned_trucks": ["T3"]}}


def thing(page, *what):
    inside = ", ".join(f'"{part}"' if isinstance(part, str) else str(part) for part in what)
    return page.locator(f".main [role=button][data-what='[{inside}]']")


def row(page, id):
    return page.locator(f"[data-truck='[\"{id}\"]'] .lane")


def button(page, name):
    return page.get_by_role("button", name=name).first


def test_a_dispatcher_edits_a_plan_and_keeps_the_result(tab, server):
    id = server.store.add(road_day(clients=BANNED), road_plan(), "Monday")
    page = tab.open("edit", run=id)

    tab.click(thing(page, "T1", 1, 2))
    best = page.locator(".offer").first
    expect(best).to_contain_text("T2, trip 1")
    expect(best).to_contain_text("−20 km")
    tab.click(best.get_by_role("button"))
    expect(tab.card("Distance")).to_have_text("120 km")

    thing(page, "T2", 1, 1).drag_to(row(page, "T3"))
    expect(page.locator(".violations")).to_contain_text("the client bans this truck")
    page = tab.open("edit", run=id)
    expect(page.locator(".violations")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(page.locator(".violations")).to_have_count(0)
    expect(button(page, "Redo")).to_be_enabled()

    tab.click(thing(page, "O4"))
    tab.click(page.locator(".offer").first.get_by_role("button", name="Add"))
    expect(tab.card("Not delivered")).to_have_text("0 L")

    button(page, "Save as a new run").click()
    expect(page.get_by_role("link", name=f"Compare with #{id}")).to_be_visible()
    expect(page.get_by_text(f"#{id}: 140 km")).to_be_visible()
    saved = server.store.runs()[0]
    assert (saved.parent, saved.figures.unmet) == (id, 0)
    assert server.store.run(id).plan.routes == road_plan().routes

    button(tab.settle(), "tune").click()
    page.get_by_label("Seconds of search").fill("1")
    tab.click(page.get_by_role("heading", name="Edit"))
    button(page, "Keep my changes and improve the rest").click()
    expect(page.get_by_role("link", name=f"Compare with #{saved.id}")).to_be_visible()
    improved, locked = server.store.runs()[0], edits.editor_of(saved).locked
    assert (improved.solver, improved.settings.seconds, improved.parent) == ("hybrid", 1, saved.id)
    assert all(calls(saved.plan)[id][n - 1] in calls(improved.plan)[id] for id, n in locked)
    expect(page.locator(".rows .trip.locked")).to_have_count(len(locked))


def test_a_stop_is_picked_on_the_map_or_by_name_in_portuguese(new_tab, server):
    tab = new_tab(server, locale="pt-BR")
    day = road_day(clients={"A": {"name": "Posto Araçá", "lat": None, "lon": None}})
    page = tab.open("edit", run=server.store.add(day, road_plan()))
    tab.click(page.get_by_role("button", name="Mapa"))
    tab.click(tab.map().locator(".client").first)
    expect(page.locator(".side h3")).to_have_text("B")
    expect(page.locator(".offer").filter(has_text="é atendido 20 min mais tarde").first).to_be_visible()
    tab.click(button(page, "Retirar"))
    expect(page.locator(".chip").filter(has_text="retirado à mão")).to_have_count(1)
    expect(tab.map().locator(".crossed")).to_have_count(2)
    page.get_by_label("Buscar cliente").fill("araçá")
    page.keyboard.press("Enter")
    expect(page.locator(".side h3")).to_have_text("Posto Araçá A")
    assert not tab.outside


def test_a_trip_is_sent_to_load_at_another_base(tab, server):
    page = tab.open("edit", run=server.store.add(between_bases.DAY, between_bases.PLAN))
    tab.click(thing(page, "T1", 2).locator("span"))
    tab.click(page.locator(".side").get_by_role("button", name="W", exact=True))
    expect(tab.card("Distance")).to_have_text("300 km")


def test_a_day_with_no_coordinates_is_edited_on_the_timeline(tab, server):
    day = road_day(trucks=[truck("T1"), truck("T2")], driver={"max_driving": 120, "rest": 30})
    unplaced = {"lat": None, "lon": None}
    day = day.replace(
        bases=[day.base.replace(**unplaced)], clients=[c.replace(**unplaced) for c in day.clients]
    )
    page = tab.open("edit", run=server.store.add(day, road_plan()))
    thing(page, "T1", 1).locator("span").drag_to(row(page, "T2"))
    expect(tab.card("Trucks used")).to_have_text("1")
    expect(page.locator(".rows .break")).to_have_count(1)
    expect(page.get_by_role("button", name="Map", exact=True)).to_have_count(0)
