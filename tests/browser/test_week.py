"""From yesterday's plan and an export with two dates to a week, in Portuguese."""

import datetime

import openpyxl
from playwright.sync_api import expect

from brvrp.runs.register import Register
from tests import mornings
from tests.browser.test_mornings import quick_tab
from tests.builders import plan_of, stop, tiny_day, trip, truck


def test_yesterdays_leftovers_are_corrected_and_go_into_a_week(new_tab, own_server, tmp_path):
    yesterday = tiny_day({"A": 10}, [("A", 10000)], [truck(max_trips=1)], travel={})
    Register(own_server.store.home).write(yesterday)
    own_server.store.add(yesterday, plan_of({"T1": [trip(300, stop("A", 400, (1, "O1", 5000)))]}))
    dates = [datetime.date.today() + datetime.timedelta(n) for n in (0, 1)]
    rows = (f"N{n};{date:%d/%m/%Y};A;Diesel;5.000" for n, date in enumerate(dates))
    tab = quick_tab(new_tab, own_server)
    page = tab.open("your_day")
    mornings.send(page, pedidos="\n".join(["Pedido;Data de entrega;Cliente;Produto;Litros", *rows]).encode())
    page.get_by_role("button", name="Usar e lembrar").click()
    expect(page.get_by_text("5.000 L em 1 pedido(s)")).to_be_visible()

    tab.settle().get_by_text("Corrigir o que foi entregue").click()
    grid = page.get_by_test_id("stDataFrame").first.locator(".dvn-scroller")
    grid.hover()
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 40, "y": 52})
    page.locator(".gdg-input").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_text("10.000 L em 1 pedido(s)")).to_be_visible()
    tab.settle().get_by_role("button", name="Trazer para hoje").click()
    expect(tab.card("Demanda")).to_contain_text("15.000")

    tab.settle().get_by_role("button", name="Planejar como semana").click()
    page.get_by_label("Segundos de busca por dia").fill("0,1")
    page.get_by_role("button", name="Planejar a semana").click()
    expect(tab.card("Entregue")).to_contain_text("20.000")
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    with page.expect_download() as download:
        tab.settle().get_by_role("button", name="Baixar como planilha").click()
    download.value.save_as(tmp_path / "semana.xlsx")
    days = openpyxl.load_workbook(tmp_path / "semana.xlsx")["Por dia"].iter_rows(2, None, 2, 5, True)
    assert list(days) == [(15000, 0, 10000, 5000), (5000, 5000, 10000, 0)]
