"""Maps, charts and reports in a real browser that can reach nothing outside this machine."""

import base64
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import folium
import pytest

from brvrp import views
from tests.browser.dashboard import PATIENCE_MS
from tests.views import examples

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect

PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==")
PAINTED = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
    .filter((value, index) => index % 4 === 3 && value).length"""
VIEWS = "() => brvrp.maps.map(map => [map.getZoom(), map.getCenter().lat, map.getCenter().lng])"


@pytest.fixture
def show(chromium, tmp_path):
    """Saves a map or a report and opens the file. Its page's `asked` lists what it tried to fetch."""
    page, errors = chromium.new_page(), []
    page.set_default_timeout(PATIENCE_MS)
    page.asked = []
    page.on("request", lambda request: request.url.startswith("http") and page.asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))

    def opened(drawn):
        drawn.save(tmp_path / "saved.html")
        page.goto((tmp_path / "saved.html").as_uri())
        return page

    yield opened
    page.close()
    assert not errors


@pytest.fixture
def tile_server(monkeypatch):
    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(self.server.status(*map(int, re.findall(r"\d+", self.path))))
            self.end_headers()
            self.wfile.write(PIXEL)  # a refusal comes with a picture too, as OpenStreetMap's does

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("BRVRP_TILES", f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png")
        yield server
        server.shutdown()


def test_a_saved_map_draws_everything_offline_and_keeps_names_as_text(show):
    drawn = views.route_map(examples.hostile(), tiles=False)
    folium.Marker((-20.2, -43.5), popup="A user's own").add_to(drawn)
    page = show(drawn)
    expect(page.locator("path.leg")).to_have_count(5)
    for part in (".arrow", ".badge", ".town", ".ring-name", ".countries", ".crossed"):
        expect(page.locator(part).first).to_be_attached()
    page.locator(".pin").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("A user's own")
    page.locator(".base").hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text(examples.HOSTILE)
    assert not page.asked
    assert not page.locator("img").count()


def test_heat_is_painted_adds_up_and_shares_its_scale(show):
    whole = examples.two_carriers()
    page = show(views.idle_map(whole, whole.only(carrier="Concorrente"), tiles=False))
    for side in range(2):
        canvas = page.locator("canvas").nth(side).element_handle()
        page.wait_for_function(f"canvas => ({PAINTED})(canvas) > 200", arg=canvas)
    totals = page.evaluate("brvrp.heats.map(heat => heat.points.reduce((sum, point) => sum + point[2], 0))")
    assert totals == pytest.approx([1_200_000, 100_000])
    assert len(set(page.evaluate("brvrp.heats.map(heat => heat.layer.options.max)"))) == 1


def test_maps_side_by_side_pan_and_zoom_together(show):
    page = show(views.route_map(examples.two_carriers(), examples.swapped(), tiles=False))
    expect(page.locator(".town").first).to_be_attached()
    before, _ = page.evaluate(VIEWS)
    page.get_by_title("Zoom in").last.click()
    page.locator(".folium-map").first.press("ArrowRight")
    page.wait_for_function(
        f"""([zoom, lat, lon]) => {{ const [a, b] = ({VIEWS})();
            return a[0] === zoom + 1 && a[2] > lon + 0.02
                && a.every((x, n) => Math.abs(x - b[n]) < 0.003) }}""",
        arg=before,
    )


@pytest.mark.parametrize("status", [403, 429])
def test_a_tile_servers_picture_of_refusal_leaves_the_drawn_map(show, tile_server, status):
    tile_server.status = lambda *_: status
    page = show(views.route_map(examples.two_carriers()))
    expect(page.locator(".town").first).to_be_visible()
    expect(page.locator(".probe")).to_have_count(0)
    assert len(page.asked) == 1
    assert not page.locator(".leaflet-tile").count()


def test_only_the_tiles_that_arrive_are_shown(show, tile_server):
    tile_server.status = lambda *_: 200
    page = show(views.route_map(examples.two_carriers()))
    page.wait_for_function("brvrp.maps[0].hasTiles")
    expect(page.locator(".town")).to_have_count(0)
    assert page.locator(".leaflet-tile-loaded").first.evaluate("tile => tile.style.backgroundImage")

    tile_server.status = lambda zoom, x, y: 403 if x % 2 else 200
    page.get_by_title("Zoom in").click()
    page.wait_for_function("!brvrp.maps[0].hasTiles")
    expect(page.locator(".town").first).to_be_visible()
    zoom = round(page.evaluate("brvrp.maps[0].getZoom()") + 0.01)
    shown = page.eval_on_selector_all(
        ".leaflet-tile", "tiles => tiles.map(tile => tile.style.background).join()"
    )
    assert {int(x) % 2 for x in re.findall(rf"/{zoom}/(\d+)/", shown)} == {0}


def test_a_map_says_why_it_is_empty_and_rings_approximate_clients(show):
    page = show(views.idle_map(examples.no_positions(), examples.real_base(), tiles=False))
    expect(page.locator(".notice.empty")).to_contain_text("no coordinates")
    expect(page.locator("path.halo")).to_have_count(1)
    expect(page.locator(".legend")).to_contain_text("approximate")


def test_the_base_sees_its_bays_and_prints_a_page_for_each(new_tab, server, tmp_path):
    view, tab = examples.real_base(), new_tab(server, locale="pt-BR")
    page = tab.open("plan", run=server.store.add(view.scenario, view.plan), section="schedule")
    expect(page.locator(".legendtext")).to_contain_text(["Refeição", "Descanso"])
    tab.click(page.get_by_role("tab", name="Baias"))
    expect(page.locator(".bartext")).to_have_text(["T1", "RIVAL-7", "T1"])
    expect(page.locator(".loadings tbody tr").first).to_contain_text("4.500 L (seta)")
    with page.expect_download() as download:
        page.get_by_role("button", name="Escala de carregamento").first.click()
    download.value.save_as(tmp_path / "escala.html")
    page.goto((tmp_path / "escala.html").as_uri())
    expect(page.locator("h1")).to_have_text(["Escala de carregamento", "Baia 1"])
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 2


def test_plan_narrows_to_a_truck_and_keeps_its_name_as_text(tab, server):
    view = examples.hostile()
    page = tab.open("plan", run=server.store.add(view.scenario, view.plan))
    expect(tab.map().locator("path.leg")).to_have_count(5)
    tab.choose("Truck", "onerror")
    expect(tab.map().locator("path.leg")).to_have_count(3)
    expect(page.locator(".compartment .product").first).to_have_text(examples.HOSTILE)
    expect(page.locator(".ytick").first).to_contain_text("<img src=x")
    page.get_by_role("tab", name="Loading").click()
    expect(page.locator("iframe")).to_have_count(0)
    expect(page.locator(".tanker")).to_have_count(1)
    expect(page).to_have_url(re.compile("section=loading"))


def test_prices_outlive_a_refresh_and_reach_a_report_that_opens_and_prints_offline(new_tab, server, tmp_path):
    a, b = examples.two_carriers(), examples.swapped()
    run, against = (server.store.add(view.scenario, view.plan, "Sem a Concorrente") for view in (a, b))
    tab = new_tab(server, locale="pt-BR")
    page = tab.open("carrier", run=run, against=against, carrier="Azul")
    page.get_by_placeholder("opcional").fill("4,5")
    page.keyboard.press("Enter")
    expect(tab.card("Receita")).to_have_text("R$ 4.050,00")
    tab.click(page.get_by_role("tab", name="Custos e cotas"))
    page.get_by_label("Custo: R$ por km").fill("21")
    page.get_by_role("button", name="Simular").click()
    expect(tab.card("Margem")).to_have_text("−R$ 150,00")
    page.get_by_role("button", name="Guardar como nova execução").click()
    expect(page.get_by_text("Guardada como execução")).to_be_visible()
    tab.settle()
    assert server.store.run(run).scenario == a.scenario
    page.reload()
    tab.settle()
    tab.click(page.get_by_role("tab", name="Receita por viagem"))
    expect(page.get_by_text("Viagens que dão prejuízo: 1 de 1, somando R$ 150,00.")).to_be_visible()
    tab.click(page.get_by_text("Incluir receitas e custos"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Baixar o relatório").first.click()
    report = tmp_path / download.value.suggested_filename
    download.value.save_as(report)
    assert "Concorrente" not in report.read_text(encoding="utf-8")

    page.goto(report.as_uri())
    expect(tab.card("Margem")).to_have_text("−R$ 150,00")
    expect(tab.map().locator("path.leg")).to_have_count(3)
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") <= 2


def test_several_bases_are_named_as_text_and_a_night_says_whose_it_is(show):
    page = show(views.route_map(examples.hostile_base(), tiles=False))
    expect(page.locator(".base-name")).to_contain_text(["Porto5,000 L", "<img src=x"])
    page.locator(".leaflet-marker-pane .night").hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text("T1, trip 1Night: 05:30 – 23:20")
    assert not page.locator("img, .distance-ring").count()
