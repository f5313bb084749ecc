import pytest

from brvrp.runs.experiments.cases import against_today
from brvrp.runs.experiments.stored import Experiments
from tests.experiments.made_up import QUICK, done_here, one_trip_days

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_case_is_put_on_the_page_and_answered_in_a_sentence_a_chart_and_a_table(new_tab, server):
    days, stored, tab = one_trip_days([4], 3), Experiments(server.store), new_tab(server, locale="pt-BR")
    earlier = done_here(stored, against_today(days, ["trucks=-1", "trucks=+1"], QUICK, runs=5), days)
    tab.start_on(server.store.save_day(days["4"]).digest)
    page = tab.open("what_if")
    for label, text in (("Valor", "+2"), ("Sementes", "1"), ("Segundos por execução", "0,1")):
        page.get_by_role("textbox", name=label, exact=True).fill(text)
        page.keyboard.press("Enter")
    expect(page.get_by_text("(hoje + 1 caso) × 1 semente = 2 execuções")).to_be_visible()
    tab.settle().get_by_role("button", name="Iniciar").click()
    expect(page.get_by_text("Poucas execuções para dizer.")).to_have_count(2)
    case = stored.all()[0].design.variants[1]
    assert (case.label, case.settings.seconds) == ("trucks=+2", 0.1)

    tab.choose("Pergunta", f"#{earlier.id} ")
    expect(page.get_by_text("Recomendado, se o ganho pagar a mudança: B · +1 caminhão.")).to_be_visible()
    cells = page.get_by_role("row").filter(has_text="Entregue (L)").get_by_role("cell")
    expect(cells).to_have_text(["Entregue (L)", "15.000", "−5.000 ± 0", "+5.000 ± 0"])
    expect(page.locator(".scatterlayer .point")).to_have_count(2 * 5)
    tab.settle().get_by_role("link", name="Abrir os planos").click()
    expect(page.get_by_role("button", name="Abrir no Plano")).to_be_visible()
