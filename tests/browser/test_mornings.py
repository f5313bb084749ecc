"""From an ERP's export to the drivers' sheets, in Portuguese."""

import datetime
import json
import re
from urllib.parse import quote

from playwright.sync_api import expect

import brvrp
from brvrp.io.sheets.writing import scenario_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import BRAZIL
from brvrp.runs.register import Register
from brvrp.text import speaking
from tests import mornings
from tests.builders import tiny_day, truck


def plan_and_print(tab):
    """Plan is opened at once, and must wait for this run."""
    page = tab.page
    page.get_by_role("button", name="Salvar e planejar").click()
    page.wait_for_url(re.compile(r"/run\?.*run=\d+"))
    tab.settle().get_by_test_id("stSidebarNavLink").filter(has_text="Plano").click()
    page.get_by_role("tab", name="Baixar").wait_for()
    run = tab.wait_for_run()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    tab.settle().get_by_role("tab", name="Baixar").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Folhas dos motoristas").last.click()
    assert f"run={run.id}" in page.url
    assert brvrp.check(run.scenario, run.plan).ok
    return run, download.value.path().read_text("utf-8")


def quick_tab(new_tab, server):
    tab = new_tab(server, locale="pt-BR")
    kept = {"language": None, "day": "", "settings": {"iterations": 300, "workers": 1}}
    tab.context.add_cookies([{"name": "brvrp-1", "value": quote(json.dumps(kept)), "url": server.url}])
    return tab


def test_the_first_morning_the_second_and_a_workbook_with_every_rule(new_tab, own_server):
    today, tab = datetime.date.today(), quick_tab(new_tab, own_server)
    page = mornings.start_first_morning(tab, today)
    page.get_by_role("button", name="Usar esta base").click()
    expect(page.get_by_text("2 fora, 25.000 L: situação 'Cancelado'")).to_be_visible()
    page.get_by_role("button", name="Usar e lembrar").click()
    expect(tab.card("Demanda")).to_contain_text("155.000")
    tab.click(page.get_by_role("button", name="EXE1A02"))
    first, sheets = plan_and_print(tab)
    assert {order.product for order in first.scenario.orders} == {"DIESEL S10", "GASOLINA C", "ETANOL"}
    assert first.plan.rules.driver == BRAZIL and first.figures.unmet == 0
    assert "Posto Exemplo Itaúna" in sheets and "aproximad" in sheets and "EXE1A02" not in sheets

    own_server.stop()
    (own_server.store.home / "trucks-off.json").unlink()  # as on the next day
    own_server.start()
    tab = quick_tab(new_tab, own_server)
    page = tab.open("your_day")
    mornings.send(page, export=mornings.orders(today, count=10))
    expect(page.get_by_text(re.compile("Perfil: “pedidos”. Mantidos de “Cadastro”"))).to_be_visible()
    tab.settle()
    tab.click(page.get_by_role("button", name="EXE1A05"))
    second, sheets = plan_and_print(tab)
    assert [truck.id for truck in second.scenario.trucks if truck.max_trips == 0] == ["EXE1A05"]
    assert (len(second.scenario.orders), second.figures.unmet) == (8, 0)
    assert "Posto Exemplo Betim" in sheets and "EXE1A05" not in sheets

    day, page = brvrp.load("all-rules"), tab.follow("your_day")
    with speaking("pt"):
        workbook = {"name": "base.xlsx", "mimeType": "text/xlsx", "buffer": xlsx_bytes(scenario_tables(day))}
    page.locator("input[type=file]").set_input_files(workbook)
    expect(page.get_by_text("Lido: base.xlsx")).to_be_visible()
    tab.settle()
    third, sheets = plan_and_print(tab)
    assert third.scenario.replace(name=day.name) == day and "efeição" in sheets


def test_a_day_that_is_not_saved_outlives_a_reload_and_a_restart(new_tab, own_server):
    register = Register(own_server.store.home)
    register.write(tiny_day({"A": 10}, [], [truck(), truck("T2")], travel={}))
    tab = quick_tab(new_tab, own_server)
    page = tab.open("your_day")
    mornings.send(page, pedidos=b"Cliente;Produto;Litros\nA;Diesel;5000\nN7;Diesel;10000")
    page.get_by_role("textbox", name="N7").fill("Contagem/MG")
    page.get_by_role("button", name="Incluir").click()
    expect(tab.card("Demanda")).to_contain_text("15.000")
    tab.settle()
    tab.click(page.get_by_role("button", name="T2", exact=True))
    page.reload()
    expect(tab.card("Demanda")).to_contain_text("15.000")
    tab.settle()
    tab.follow("run")
    tab.click(page.get_by_text("Regras", exact=True))
    page.get_by_role("textbox", name="Jornada (min)", exact=True).fill("600")
    tab.click(page.locator("h1"))

    own_server.stop()
    own_server.start()
    tab.open("your_day").get_by_role("button", name="Salvar e planejar").click()
    page.wait_for_url(re.compile(r"run=2"))
    run = own_server.store.run(2)
    assert [truck.max_trips for truck in run.scenario.trucks] == [None, 0]
    assert (len(run.scenario.orders), run.settings.rules.driver.max_day) == (2, 600)
    assert [client.id for client in register.read().clients] == ["A", "N7"]
    tab.settle()
    assert not list((own_server.store.home / "unsaved").iterdir())
