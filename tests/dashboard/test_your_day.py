"""The Your own day page, without a browser. tests/browser/test_mornings.py walks the whole journey."""

import datetime
from unittest import mock

import pytest
from streamlit.testing.v1 import AppTest

import brvrp
from brvrp.io import Profiles
from brvrp.io.bundle import ROOT
from brvrp.io.sheets.columns import ORDERS, TRUCKS
from brvrp.io.sheets.writing import example_day, scenario_tables
from brvrp.io.tables import csv_bytes
from brvrp.runs.jobs import Jobs
from brvrp.runs.register import lasting_part
from brvrp.runs.store import Store, digest_of
from brvrp.ui import state
from tests import mornings
from tests.builders import tiny_day, truck

TODAY = datetime.date.today()
ONE_ORDER = b"Client;Product;Litres\nA;Diesel;5000"
OWN = tiny_day({"A": 10, "B": 30}, [("A", 5000)], [truck(max_trips=2), truck("T2")], travel={})


@pytest.fixture(autouse=True)
def no_jobs(monkeypatch):
    monkeypatch.setattr(Jobs, "tend", lambda self: None)


class Page:
    def __init__(self, day=None, language="en", section="orders"):
        self.app = app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        app.session_state["ui.language"], app.session_state["ui.navigating"] = language, True
        if day:
            app.session_state["ui.day"] = day, digest_of(day)
        app.query_params["section"] = section
        self.run(app.switch_page("pages/your_day.py"))

    def run(self, widget):
        widget.run()
        assert not self.app.exception
        return self

    def find(self, kind, label):
        return next(widget for widget in getattr(self.app, kind) if label in widget.label)

    def set(self, kind, label, value):
        return self.run(self.find(kind, label).set_value(value))

    def click(self, label):
        return self.run(self.find("button", label).click())

    def send(self, **files):
        uploads = [(f"{name}.csv", content, "text/csv") for name, content in files.items()]
        return self.run(self.app.file_uploader[0].set_value(uploads))

    def type(self, layout, column, text):
        """Into the first row. AppTest cannot reach a data editor."""
        state = self.app.session_state
        draft = state["editor.draft"]
        table = draft.tables[layout.key].copy()
        table.loc[1, column] = text
        with mock.patch("streamlit.session_state", session := {"ui.day": state["ui.day"]}):
            draft.take(layout, table)
        state["ui.day"], draft.edition = session["ui.day"], draft.edition + 1
        return self.run(self.app)

    @property
    def day(self):
        return self.app.session_state["ui.day"][0]

    @property
    def off(self):
        return [truck.id for truck in self.day.trucks if truck.max_trips == 0]

    @property
    def text(self):
        kinds = (
            self.app.markdown,
            self.app.caption,
            self.app.success,
            self.app.info,
            self.app.warning,
            self.app.error,
        )
        return " ".join(element.value for kind in kinds for element in kind).replace("\\", "")


def test_tables_may_come_one_at_a_time_and_never_mix_with_a_sample():
    page = Page().send(clients=mornings.clients())
    page.find("text_input", "Town").set_value("Betin/MG")
    assert "the nearest names are Betim/MG" in page.click("Use this base").text
    page.find("text_input", "Town").set_value("19°58'S 44°06'W")
    assert "Still missing, to plan: **Trucks, Orders**" in page.click("Use this base").text
    assert page.find("button", "Save and plan").disabled
    day = page.send(trucks=mornings.trucks()).day
    assert (len(day.clients), len(day.trucks), day.orders) == (10, 6, ())
    assert (day.base.lat, day.base.lon) == pytest.approx((-19.9667, -44.1), abs=1e-4)


def test_orders_alone_on_a_sample_are_said_to_be_and_keep_nothing():
    page = Page().send(orders=b"Client;Product;Litres\nC001;Diesel;5000")
    assert "synthetic sample" in page.text
    page.click("Save")
    assert state.register().read() is None and len(Store().days()) == 1


def test_a_wrong_guess_is_corrected_and_the_correction_returns():
    state.register().write(OWN)
    file = b"Client;Product;QT_A;QT_B\nA;Diesel;5000;10000\nB;Diesel;5000;15000"
    page = Page().send(orders=file)
    assert page.find("selectbox", "QT\\_A").value == "litres"
    page.set("selectbox", "QT\\_B", "litres")
    assert page.find("selectbox", "QT\\_A").value == ""
    assert [order.litres for order in page.click("Use and remember").day.orders] == [10_000, 15_000]
    assert Page().send(other=file).day.orders == page.day.orders

    page.click("Review the reading").set("selectbox", "QT\\_A", "litres").set("selectbox", "QT\\_B", "")
    assert [order.litres for order in page.click("Use and remember").day.orders] == [5000, 5000]
    assert [(profile.name, profile.revision) for profile in Profiles().all()] == [("orders", 2)]


def test_the_base_and_the_statuses_are_chosen_and_once_remembers_nothing():
    state.register().write(OWN)
    rows = "A;Diesel;5000;North;Liberado", "B;Diesel;10000;North;Bloqueado", "B;Diesel;15000;South;Liberado"
    page = Page().send(orders="\n".join(["Client;Product;Litres;Base;Status", *rows]).encode())
    assert page.find("button", "Use this once").disabled and " --" not in page.text
    page.set("pills", "The base", "North").set("pills", "The statuses", ["Liberado", "Bloqueado"])
    assert [order.litres for order in page.click("Use this once").day.orders] == [5000, 10_000]
    assert Profiles().all() == []


def next_morning():
    file = Store().home / "trucks-off.json"
    file.write_text(file.read_text().replace(str(TODAY), str(TODAY - datetime.timedelta(1))))


def test_a_truck_is_off_for_one_day_only():
    state.register().write(OWN)
    page = Page().send(orders=b"Client;Product;Litres\nA;Diesel;5000").set("pills", "off today", ["T1"])
    yesterday = page.click("Save").day
    assert [truck.max_trips for truck in yesterday.trucks] == [0, None]
    assert state.register().read().trucks == OWN.trucks
    next_morning()
    assert Page(yesterday).send(orders=b"Client;Product;Litres\nB;Diesel;5000").day.trucks == OWN.trucks
    assert Page(yesterday).set("pills", "off today", []).day.trucks == OWN.trucks


def test_trucks_marked_off_stay_off_when_orders_are_sent_or_sent_again():
    state.register().write(OWN)
    page = Page().click("Edit the register").set("pills", "off today", ["T1"]).send(orders=ONE_ORDER)
    assert page.off == ["T1"] and "Off today: T1" in page.text
    page.set("pills", "off today", ["T2"]).click("Review the reading").click("Use this once")
    assert page.day.trucks == (OWN.trucks[0], OWN.trucks[1].replace(max_trips=0))
    page.click("Save")
    assert Page().send(orders=ONE_ORDER, trucks=b"Plate;Compartments\nT2;3x5000").off == ["T2"]
    assert state.register().read().trucks == OWN.trucks


def test_a_truck_in_the_workshop_on_the_first_day_is_off_for_that_day():
    fleet = b"Placa;Compartimentos;Status\nT1;3x5000;Oficina\nT2;3x5000;Ativo"
    page = Page().send(orders=ONE_ORDER, trucks=fleet, clients=b"Id;Town\nA;Contagem/MG")
    page.find("text_input", "Town").set_value("Betim/MG")
    assert page.click("Use this base").click("Use this once").click("Save").off == ["T1"]
    assert Page().send(orders=ONE_ORDER).off == ["T1"]
    next_morning()
    page = Page(page.day).send(orders=ONE_ORDER)
    assert page.off == [] and "are back: T1" in page.text


def sheets_of(day):
    return {table.name: csv_bytes(table) for table in scenario_tables(day)}


def test_orders_go_onto_the_register_after_the_template_was_tried():
    state.register().write(own := OWN.replace(clients=[OWN.clients[0].replace(id="C1")], orders=[]))
    page = Page().send(**sheets_of(example_day()))
    assert len(page.day.clients) == 6
    page.click("Save").send(orders=b"Client;Product;Litres\nC1;Diesel;5000")
    assert (page.day.clients, page.day.trucks) == (own.clients, own.trucks)
    assert state.register().read() == lasting_part(own)


def test_a_sample_that_is_sent_as_ones_own_day_becomes_the_register():
    day = brvrp.load("day1")
    Page().send(**sheets_of(day)).click("Save")
    page = Page().send(orders=b"Client;Product;Litres\nC001;Diesel;5000")
    assert "Kept from “Register”" in page.text and page.day.trucks == day.trucks


def test_an_unknown_station_is_added_by_its_town_and_joins_the_register():
    state.register().write(OWN)
    page = Page().send(orders=ONE_ORDER + b"\nN7;Diesel;5000")
    page.find("text_input", "N7").set_value("Contajem/MG")
    assert "the nearest names are Contagem/MG" in page.click("Add them").text
    page.find("text_input", "N7").set_value("Contagem/MG")
    assert [order.client for order in page.click("Add them").day.orders] == ["A", "N7"]
    page.click("Save")
    *old, new = state.register().read().clients
    assert (tuple(old), new.id, new.town, new.approximate) == (OWN.clients, "N7", "Contagem/MG", True)


BY_BASE = b"Client;Product;Litres;Base\nA;Diesel;5000;North\nB;Diesel;10000;South"


def test_an_export_of_two_bases_plans_both_or_one_with_its_trucks():
    fleet = b"Plate;Compartments;Base\nT1;3x5000;North\nT2;3x5000;South"
    page = Page().send(orders=BY_BASE, trucks=fleet, clients=b"Id;Town\nA;Contagem/MG\nB;Ibirite/MG")
    page.find("text_input", "North").set_value("Sete Lagoas/MG")
    page.find("text_input", "South").set_value("Betim/MG")
    day = page.click("Use these bases").day
    assert [order.bases for order in day.orders] == [("North",), ("South",)]
    assert [truck.home or "North" for truck in day.trucks] == ["North", "South"]
    page.click("Save").click("Review the reading")
    assert page.find("pills", "The base").value == ""
    day = page.set("pills", "The base", "South").click("Use this once").day
    assert [[part.id for part in parts] for parts in (day.bases, day.trucks)] == [["South"], ["T2"]]
    assert [order.client for order in day.orders] == ["B"]
    page.click("Save")
    assert [base.id for base in state.register().read().bases] == ["North", "South"]


def test_a_base_that_the_register_lacks_is_added_by_its_town():
    state.register().write(OWN.replace(bases=[OWN.base.replace(id="North")]))
    page = Page().send(orders=BY_BASE).click("Review the reading")
    page.find("text_input", "South").set_value("Betim/MG")
    assert len(page.click("Add them").day.orders) == 2
    page.click("Save")
    assert [base.id for base in state.register().read().bases] == ["North", "South"]


def test_an_exports_name_for_the_registers_base_makes_no_second_one():
    state.register().write(OWN)
    page = Page().send(orders=BY_BASE)
    page.find("text_input", "North").set_value(f"{OWN.base.lat}; {OWN.base.lon}")
    page.find("text_input", "South").set_value("Sete Lagoas/MG")
    page.click("Add them").click("Save")
    assert [base.label for base in state.register().read().bases] == ["North", "South"]
    assert [order.bases for order in page.day.orders] == [(OWN.base.id,), ("South",)]


@pytest.mark.parametrize("section", ["base", "stock", "trucks"])
def test_the_tables_of_a_day_with_several_bases_open_and_change_nothing(section):
    bases = [OWN.base, OWN.base.replace(id="South", lat=-20, stock={"Diesel": 9000})]
    day = OWN.replace(bases=bases, trucks=[truck(home="South", max_nights=1)], note="long " * 9000)
    page = Page(day, section=section)
    assert page.day == day and not page.app.error
    assert page.type(ORDERS, "litres", "5000").day == day


def test_another_base_replaces_the_register_only_if_told():
    state.register().write(OWN)
    page = Page().send(base=b"Latitude;Longitude\n-20,5;-44,1")
    assert page.find("checkbox", "another base").value is False
    page.set("checkbox", "another base", True).click("Save")
    assert state.register().read().base.lat == -20.5


def test_one_new_client_joins_the_register_and_can_be_undone():
    state.register().write(OWN)
    page = Page().send(clients=b"Id;Town\nD;Betim/MG")
    assert page.find("checkbox", "D new").value is True
    page.click("Save")
    assert [client.id for client in state.register().read().clients] == [
        "A",
        "B",
        "D",
    ] and Store().days() == []
    page.click("Undo")
    assert state.register().read().clients == OWN.clients


def test_an_older_day_is_corrected_and_leaves_the_register_alone():
    newer = OWN.replace(clients=[*OWN.clients, OWN.clients[0].replace(id="C")], trucks=[truck(max_trips=1)])
    state.register().write(newer)
    Store().save_day(OWN, "Monday")
    page = Page(OWN).type(ORDERS, "litres", "10000")
    assert not page.app.checkbox
    page.click("Save")
    assert [Store().load_day(day.name).orders[0].litres for day in Store().days()] == [10_000]
    assert state.register().read() == lasting_part(newer)
    assert page.send(orders=b"Client;Product;Litres\nC;Diesel;5000").day.trucks == newer.trucks


def test_the_register_is_edited_to_remove_a_truck():
    state.register().write(OWN)
    page = Page().click("Edit the register").type(TRUCKS, "id", "T9").click("Save")
    assert [truck.id for truck in state.register().read().trucks] == ["T2", "T9"] and Store().days() == []
    assert page.click("Undo").day.trucks == OWN.trucks


def test_a_day_never_takes_the_place_of_another_of_its_name():
    state.register().write(OWN)
    for litres in (b"5000", b"10000"):
        Page().send(orders=b"Client;Product;Litres\nA;Diesel;" + litres).click("Save")
    second, first = Store().days()
    assert second.name == f"{first.name} (2)" and Store().load_day(first.name).orders[0].litres == 5000


def test_a_whole_day_in_sheets_takes_the_roads_of_the_register():
    state.register().write(OWN.replace(travel={"km": [[0, 14, 44], [15, 0, 27], [45, 28, 0]]}))
    page = Page().send(**sheets_of(OWN))
    assert page.day.travel == state.register().read().travel and not page.app.checkbox


def test_a_new_product_under_a_weight_limit_is_offered_its_usual_density():
    state.register().write(OWN.replace(trucks=[truck(max_kg=9000)], densities={"Diesel": 0.86}))
    page = Page().send(orders=b"Client;Product;Litres\nA;Diesel;5000\nB;Etanol;5000")
    assert page.find("text_input", "Etanol").value == "0.81"
    page.find("text_input", "Etanol").set_value("0.805")
    assert page.click("Use these densities").click("Use this once").day.densities == {
        "Diesel": 0.86,
        "Etanol": 0.805,
    }
    page.click("Save")
    assert state.register().read().densities == page.day.densities


def test_a_damaged_file_of_what_is_kept_is_named():
    state.register().path.write_text("{")
    page = Page()
    assert "kept.json" in page.text
    assert "Check, and plan" in page.click("Forget that file").text


def test_the_question_of_the_fill_takes_one_click():
    state.register().write(OWN)
    page = Page(OWN.replace(orders=[OWN.orders[0].replace(litres=9996)]))
    assert "At least 4,996 L" in page.text
    assert page.click("Allow 99% full").app.session_state["ui.settings"].rules.min_fill == 0.99


def test_the_usual_densities_are_offered():
    page = Page(OWN, section="densities").click("usual densities")
    assert page.day.densities == {"Diesel": 0.85}


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_editor_loses_nothing_of_a_day_with_every_rule(language, monkeypatch):
    from brvrp.text import speaking
    from brvrp.ui.your_day import editor

    day = brvrp.load("all-rules")
    draft, adopted = Page(day, language, "base").app.session_state["editor.draft"], []
    monkeypatch.setattr(editor.Draft, "adopt", lambda self, scenario: adopted.append(scenario))
    monkeypatch.setattr(editor.state, "current_day", lambda: day)
    draft.origin = OWN  # so that nothing can come from the day itself
    with speaking(language):
        draft.take(TRUCKS, draft.tables[TRUCKS.key])
    assert adopted == [day]
