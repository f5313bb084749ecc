"""Why-not, downloads and replanning, as a planner uses them."""

import openpyxl
import pytest

from brvrp.analysis.replan import Changes
from brvrp.runs.jobs import Jobs
from tests.builders import plan_of, stop, tiny_day, trip, truck

expect = pytest.importorskip("playwright.sync_api").expect

DAY = tiny_day(
    {"A": 30, "B": 40, "C": 50},
    [("A", 15000), ("B", 15000), ("C", 5000), ("C", 3000)],
    [truck("T1", [5000] * 3), truck("T2", [5000] * 3)],
)


def full(client, start, order):
    return stop(client, start, *((n, order, 5000) for n in (1, 2, 3)))


PLAN = plan_of({"T1": [trip(360, full("A", 390, "O1")), trip(600, full("B", 640, "O2"))]})


def download(page, name):
    with page.expect_download() as event:
        page.get_by_role("button", name=name).click()
    return event.value


def test_what_the_weights_leave_behind_goes_in_a_service_first_run(tab, server):
    plan = PLAN.replace(solver="ga", settings={"solver": "ga", "iterations": 2, "workers": 1})
    page = tab.open("plan", run=server.store.add(DAY, plan), section="unmet")
    expect(page.get_by_text("Proven: 3,000 L")).to_be_visible()
    expect(page.get_by_role("cell", name="Left behind by the weights")).to_be_visible()
    page.get_by_role("button", name="service first").click()
    expect(tab.card("Not delivered")).to_have_text("3,000 L")


def test_downloads_are_in_the_readers_language_and_print_a_truck_to_a_page(new_tab, server, tmp_path):
    plan = plan_of({"T1": [trip(360, full("A", 390, "O1"))], "T2": [trip(600, full("B", 640, "O2"))]})
    page = new_tab(server, locale="pt-BR").open("plan", run=server.store.add(DAY, plan), section="downloads")
    download(page, "Planilha do Excel").save_as(tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames[0] == "Resumo"
    page.set_content(download(page, "Folhas dos motoristas").path().read_text(encoding="utf-8"))
    expect(page.get_by_role("heading", name="T2, viagem 1")).to_be_visible()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 2


def test_a_reserve_is_planned_from_the_delays_tab_and_shows_its_price(tab, server):
    trucks = [truck(name, [5000] * 3, max_minutes=145) for name in ("T1", "T2")]
    day = tiny_day({"A": 30, "B": 40}, [("A", 10000), ("B", 5000)], trucks, {"B": {"stop_minutes": 60}})
    both = trip(0, stop("A", 30, (1, "O1", 5000), (2, "O1", 5000)), stop("B", 40, (3, "O2", 5000)))
    plan = plan_of({"T1": [both]}, solver="hybrid", settings={"iterations": 200, "workers": 1})
    page = tab.open("plan", run=server.store.add(day, plan), section="robustness")
    page.get_by_role("button", name="Plan again with this reserve").click()
    expect(page.get_by_text("With a reserve of 30 min, against this plan")).to_be_visible()
    expect(page.locator(".card").filter(has_text="this plan: 0 L").first).to_contain_text("+5,000 L")
    expect(page.locator(".card").filter(has_text="this plan: 80 km")).to_contain_text("−20 km")
    page.reload()
    expect(page.get_by_role("link", name="Compare the two")).to_be_visible()


def pick(page, box, option):
    page.get_by_test_id("stMultiSelect").filter(has_text=box).get_by_role("combobox").click()
    page.get_by_role("option").filter(has_text=option).click()
    page.keyboard.press("Escape")


def test_trucks_and_bases_stay_out_with_no_earlier_run_and_a_lock_outlasts_the_time(tab, server):
    told = Changes(at=380, broken_down={"T2"}, out_of_stock={("BASE", "Diesel")})
    id = server.store.add(DAY, PLAN.with_dispatch(at=380, incidents=list(told.incidents(PLAN.dispatch))))
    page = tab.open("edit", run=id)
    expect(page.locator(".row.out")).to_contain_text("T2 broke down at 06:20")
    page = tab.open("replan", run=id)
    expect(page.get_by_text("T2 broke down at 06:20; BASE ran out of Diesel at 06:20")).to_be_visible()
    pick(page, "Locked trips", "T1 #2")
    expect(page.get_by_text("The 10:00 trip of T1 is unlocked")).to_be_visible()
    pick(page, "Back to normal", "BASE")
    pick(page, "Back in service", "T2")
    for time, said in (("99:00", "the time must"), ("11:00", "frozen: 2 of 2"), ("07:00", "frozen: 1 of 2")):
        page.get_by_label("Time now", exact=True).fill(time)
        page.keyboard.press("Enter")
        expect(page.get_by_text(said)).to_be_visible()
    tab.click(page.get_by_role("button", name="Replan the rest of the day"))
    run = server.store.runs()[0]
    Jobs(server.store).stop(run.job)
    assert (run.start.plan.dispatch.locked, run.start.plan.dispatch.in_force()) == ((("T1", 2),), [])


def test_a_late_truck_is_told_of_its_window_before_the_replan(new_tab, server):
    day = DAY.replace(clients=[DAY.clients[0].replace(window=(360, 420)), *DAY.clients[1:]])
    page = new_tab(server, locale="pt-BR").open("replan", run=server.store.add(day, PLAN))
    pick(page, "Atrasados", "T1")
    page.get_by_label("Minutos de atraso: T1").fill("50")
    page.keyboard.press("Enter")
    expect(page.get_by_text("a descarga começa fora da janela, por 20 min")).to_be_visible()


def test_a_replan_runs_as_a_job_shows_what_changed_and_leads_to_compare(tab, server):
    old = server.store.add(DAY, PLAN)
    page = tab.open("replan", run=old)
    expect(page.get_by_text("so frozen: 1 of 2")).to_be_visible()
    pick(page, "Out of service", "T1")
    orders = "Cliente;Produto;Litros\nC;Diesel;10.000\n".encode("cp1252")
    page.locator("input[type=file]").set_input_files(
        {"name": "novos.csv", "mimeType": "text/csv", "buffer": orders}
    )
    expect(page.get_by_text("New or changed orders: 1")).to_be_visible()
    page.get_by_role("button", name="New client").click()
    for label, text in {"Id": "Z", "Latitude": "-20,0", "Longitude": "-43,8"}.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Add the client").click()
    expect(page.get_by_role("button", name="Add the client")).to_be_hidden()
    expect(page.get_by_text("counts only once you add it")).to_be_visible()
    page.get_by_role("button", name="Add the order").click()
    expect(page.get_by_text("New or changed orders: 2 (15,000 L); clients: 1")).to_be_visible()
    page.get_by_role("button", name="Search settings").click()
    page.get_by_label("Seconds of search", exact=True).fill("1")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Replan the rest of the day").click()
    expect(page.get_by_role("row", name="B – T1 T2")).to_be_visible()
    expect(page.get_by_role("button", name="Stop")).to_be_hidden()
    page.get_by_role("button", name="Compare on the map").click()
    page.wait_for_url(f"**/compare?a={old}&b=*")
