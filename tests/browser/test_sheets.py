"""A planner's way from spreadsheets to a saved day, and from their own routes to Compare."""

import re

from playwright.sync_api import expect

from brvrp.io.sheets.columns import ORDERS
from brvrp.io.sheets.routes import routes_table
from brvrp.io.tables import csv_bytes


def send(page, name, content):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def type_litres_in_first_order(page, old, new):
    """The grid is a canvas, so the cell is reached from the row's last. It drops keys while it is drawn."""
    grid, box = page.get_by_test_id("stDataFrame").last, page.locator("#portal textarea")
    after = ORDERS.written[::-1].index(ORDERS["litres"])
    for tries_left in range(20, -1, -1):
        try:
            grid.click(position={"x": 200, "y": 52}, delay=100)
            for key in ("End", *["ArrowLeft"] * after, "Enter"):
                page.keyboard.press(key, delay=60)
            expect(box).to_have_value(old, timeout=3000)
            break
        except AssertionError:
            if not tries_left:
                raise
            page.keyboard.press("Escape", delay=200)
            page.keyboard.press("Escape", delay=200)
    box.fill(new)
    box.press("Enter")


def test_from_the_template_to_a_saved_day_with_new_orders_edited(new_tab, own_server):
    server = own_server  # on the shared one, the orders can go onto another test's day
    tab = new_tab(server, locale="pt-BR")
    page = tab.open("your_day")
    with page.expect_download() as download:
        page.get_by_role("button", name="Baixar o modelo").click()
    send(page, "segunda.xlsx", download.value.path().read_bytes())
    expect(tab.card("Demanda")).to_contain_text("110.000")

    send(page, "pedidos.csv", b"Cliente;Produto;Litros\nC1;Etanol;cinco")
    expect(page.get_by_text("linha 2, coluna C (Litros): deve ser um número")).to_be_visible()
    send(page, "pedidos.csv", "Cliente;Produto;Litros\nC1;Álcool;7.500".encode("cp1252"))
    expect(page.get_by_text("Álcool · 7.500 L")).to_be_visible()  # proposed as the template's Etanol
    page.get_by_role("button", name="Usar só desta vez").click()
    expect(page.get_by_text("Ao menos 2.500 L")).to_be_visible()
    tab.settle()

    type_litres_in_first_order(page, re.compile(r"^7\.?500$"), "10.000")
    expect(tab.card("Demanda")).to_contain_text("10.000")
    page.get_by_role("textbox", name="Nome").fill("Terça")
    page.keyboard.press("Enter")
    page.locator(".st-key-your_day-save button:visible").click()
    expect(page.get_by_role("button", name="Salvo")).to_be_disabled()
    day = server.store.load_day("Terça")
    server.store.delete_day("Terça")
    assert not (server.store.home / "kept.json").exists()  # the template is no register
    assert [(order.product, order.litres) for order in day.orders] == [("Etanol", 10_000)]
    assert (day.name, len(day.clients), len(day.trucks)) == ("Terça", 6, 3)


def test_own_routes_are_stored_and_compared(tab, server, sample_plans):
    day, plans = sample_plans
    page = tab.open("own_routes")
    send(page, "routes.csv", csv_bytes(routes_table(day, plans[1])))
    expect(page.get_by_text("Broken rules")).to_be_visible()  # that plan was made with the limits off
    page.get_by_role("button", name="Save and compare").click()
    expect(page.locator("h1")).to_have_text("Compare")
    run = next(run for run in server.store.runs() if run.name.endswith("own routes"))
    assert run.solver == "manual" and round(run.figures.km) == round(plans[1].figures.km)
    assert f"a={run.id}" in page.url
