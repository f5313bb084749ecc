"""Freight tariffs, as contracts write them."""

import pytest

import brvrp
from brvrp import InputError, io
from brvrp.analysis.slips import find_slips
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.reading import read_grids
from brvrp.io.sheets.writing import lookup_tables, template_bytes
from brvrp.io.tables import Heading, Table, xlsx_bytes
from brvrp.model.digests import digest_of, origin_of
from brvrp.runs.prices import read_tariff
from brvrp.runs.register import Edit, merge
from brvrp.text import speaking
from brvrp.views.register import changes
from tests.views import examples

DAY = examples.two_carriers().scenario
BANDS = [("", 0, 50, 45.5), ("", 51, 300, 60), ("", 300, None, 1090)]
CONTRACTS = [
    {"to_km": 50, "per_m3": 45.125, "minimum": 1200},
    {"from_km": 50.01, "per_m3_km": 0.725, "night": 180},
    {"carrier": "Azul", "to_km": 1500, "per_m3": 30},
    *({"carrier": name, "per_m3": 1} for name in ("AZUL", "Todas", '"x"', "007", "=A1", "Total", "Noite")),
]


def read(text, name="tarifa.csv", day=DAY):
    return read_tariff([io.File(name, text.encode())], day).scenario.tariff


def prices(text, **more):
    return [(band.carrier, band.from_km, band.to_km, band.per_m3) for band in read(text, **more)]


@pytest.mark.parametrize(
    "text",
    [
        "Faixa;Preço por m³\n0 a 50;R$ 45,50\n51 a 300;R$ 60,00\nacima de 300;R$ 1.090,00",
        "TABELA DE FRETE 2026;\n\nFAIXA (KM);R$/M3\nAté 50 km;45,5\n\nde 51 a 300 km;60\n> 300 km;1090",
        "Distância;Frete (R$/m³)\nmais de 300;1090\n0-50;R$ 45,50/m³\nentre 51 e 300;60",
        "Faixa;De (km);Até (km);Valor\n1;0;50;45,5\n2;51;300;60\n3;300;em diante;1090",
        "Km inicial;Km final;Frete (R$/litro)\n0;50;0,0455\n51;300;0,06\nacima de 300;-;1,09",
        "Faixa;Frete c/ ICMS (R$/m³)\nFaixa 1 - até 50;45,5\nFaixa 2: 51-300;60\nFaixa 3 (acima de 300);1090",
        "Km;até 50;51 a 300;acima de 300\nR$/m³;45,5;60;1090",
        "Band,Price per m³\nup to 50,45.50\n51 to 300 km,60\n300+,1090",
        "Transportador;Faixa de frete;Valor;R$/m³\nTodas;0 – 50;1;45,5\n;51 à 300;1;60\n;300 ou mais;1;1090",
    ],
)
@pytest.mark.parametrize("name", ["tarifa.csv", "Planilha1.csv"])
def test_bands_as_people_type_them(text, name):
    assert prices(text, name=name) == BANDS


@pytest.mark.parametrize("thousand", ["1.000", "1 000"])
def test_a_band_with_only_an_end_starts_at_the_one_before(thousand):
    assert prices(f"Até (km);R$/m³\n{thousand};9\n50;5") == [("", 0, 50, 5), ("", 50, 1000, 9)]


@pytest.mark.parametrize(
    "text",
    [
        "Transportadora;Faixa;R$/m³\nAZUL;até 50;4\n;até 90;5\nconcorrente;até 50;6\n;até 90;7",
        "Faixa;Azul;Concorrente (R$/m³)\naté 50;4;6\naté 90;5;7",
        "Transportadora;até 50 km;50 a 90 km\nAzul;4;5\nConcorrente;6;7",
        "FRETE - AZUL LTDA\nFaixa;R$/m³\naté 50;4\naté 90;5\n\nConcorrente\nFaixa;R$/m³\naté 50;6\naté 90;7",
    ],
)
def test_each_carrier_has_its_rows_its_column_or_its_heading(text):
    own, rival = (
        [("Azul", 0, 50, 4), ("Azul", 50, 90, 5)],
        [("Concorrente", 0, 50, 6), ("Concorrente", 50, 90, 7)],
    )
    assert prices(text) == own + rival


def test_a_minimum_or_a_night_given_once_holds_for_every_band():
    bands = read("Faixa;R$/m³;Frete mínimo;Pernoite\n0 a 50;4;R$ 1.200,00;\n51 a 90;5;;180\n91 a 99;5;;190")
    assert [(band.minimum, band.night) for band in bands] == [(1200, 0), (1200, 180), (1200, 190)]


def test_a_dash_is_no_minimum():
    assert [band.minimum for band in read("Faixa;R$/m³;Mínimo\n0 a 50;4;-\n51 a 90;5;900")] == [0, 900]


@pytest.mark.parametrize(
    "text",
    [
        "Faixa;R$/m³\naté 50;4\naté 90;5\n\nFrete mínimo;R$ 1.200,00\nDiária de pernoite:;180",
        "Mínimo por viagem:;1200\nPernoite;R$ 180,00\n\nFaixa;R$/m³\naté 50;4\naté 90;5",
        "De;Até;R$/m³\n0;50;4\n51;90;5\nFrete mínimo: R$ 1.200,00\n\nObs.: pernoite R$ 180,00 por noite.",
        "Faixa;Azul;Concorrente\naté 50;4;6\nMínimo;1200;1200\nPernoite;180;",
        "Transportadora;Faixa;R$/m³\nAzul;até 50;4\nConcorrente;até 50;6\nMínimo;;1200\nPernoite;;180",
    ],
)
def test_a_minimum_and_a_night_may_have_lines_of_their_own(text):
    assert [(band.minimum, band.night) for band in read(text)] == [(1200, 180)] * 2


@pytest.mark.parametrize(
    "text",
    [
        "Faixa;Azul;Concorrente\naté 50;4;6\nPernoite;180;-",
        "Transportadora;Faixa;R$/m³\nAzul;até 50;4\n;Pernoite;180\nConcorrente;até 50;6",
        "Transportadora;Faixa;R$/m³\nAzul;até 50;4\nConcorrente;até 50;6\nAZUL;Pernoite;180",
        "Transportadora: Azul\nPernoite;180\nFaixa;R$/m³\naté 50;4\nConcorrente\naté 50;6",
    ],
)
def test_one_carriers_night_is_not_anothers(text):
    assert [(band.carrier, band.night) for band in read(text)] == [("Azul", 180), ("Concorrente", 0)]


def test_a_sheet_or_a_file_named_for_a_carrier_is_that_carriers_alone():
    heading = [Heading("Faixa"), Heading("R$/m³")]
    book = xlsx_bytes([Table(name, heading, [["até 50", len(name)]]) for name in ("Azul", "Concorrente")])
    bands = read_tariff([io.File("x.xlsx", book)], DAY).scenario.tariff
    assert [(band.carrier, band.per_m3) for band in bands] == [("Azul", 4), ("Concorrente", 11)]
    assert prices("Faixa;R$/m³\naté 50;4", name="frete_azul.csv") == [("Azul", 0, 50, 4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Faixa (km ida e volta);R$/m³\n0 a 50;4", "row 1, column A .*one way"),
        ("Faixa;R$/m³ 2025;R$/m³ 2026\n0 a 50;4;5", "row 1, column C .*second price"),
        ("Faixa;Valor\n0 a 50;0,045", "row 2, column B .*too low for a m³"),
        ("Azul e Concorrente\nFaixa;R$/m³\n0 a 50;4", "row 1: names several carriers"),
        ("Km;até 50;61 a 90\nR$/m³;4;5", "row 1, column C .*between 50 and 61 km"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_rate_for_each_carrier_needs_no_bands():
    bands = read("Transportadora;Tarifa (R$/m³/km)\nAzul;0,45\nDemais;0,5")
    assert [(band.carrier, band.per_m3, band.per_m3_km) for band in bands] == [
        ("", 0, 0.5),
        ("Azul", 0, 0.45),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0 a 50;4\n52 a 100;5", r"row 3, column A \(Faixa\): leaves a gap.* between 50 and 52 km"),
        ("10 a 50;4", r"row 2, column A .*between 0 and 10 km"),
        ("0 a 50;4\n40 a 100;5", r"row 3, column A .*'40 to 100 km' overlaps '0 to 50 km'"),
        ("até 50;4\naté 50;5", r"row 3, column A .*overlaps"),
        ("0 a 50;4\nacima de 50;5\nacima de 90;6", r"row 4, column A .*overlaps 'beyond 50 km'"),
        ("0 a 50;4\n100 a 51;5", r"row 3, column A .*must end after it starts"),
        ("0 a 50;4\n100;5", r"row 3, column A .*must be a band"),
        ("< 50;4\n50 a 60;5", r"row 2, column A .*must be a band"),
        ("0 a 50;\n51 a 100;5", r"row 2, column B .*is required"),
        ("0 a 50;a combinar\n51 a 100;5", r"row 2, column B .*must be a number"),
        ("0 a 50;-4", r"row 2, column B .*at least 0"),
    ],
)
def test_a_fault_names_its_cell_and_comes_alone(rows, message):
    with pytest.raises(InputError, match=f"tarifa.csv, {message}") as error:
        read(f"Faixa;R$/m³\n{rows}")
    assert len(error.value.faults) == 1


@pytest.mark.parametrize("title", ["Frete (R$/t)", "R$/km", "Frete por km", "Valor por viagem", "Diesel"])
def test_another_kind_of_price_is_not_taken_for_one_per_m3(title):
    with pytest.raises(InputError, match="Price per m³"):
        read(f"Faixa;{title}\n0 a 50;4")


def test_a_list_of_freights_by_client_is_no_tariff():
    with pytest.raises(InputError, match=r"frete\.csv: holds no tariff"):
        read("Cliente;Distância;Frete (R$/m³)\nA;40;5\nB;100;9", name="frete.csv")


def test_json_names_the_band_with_a_gap():
    with pytest.raises(InputError, match=r"tariff\[0\].from_km: leaves a gap"):
        DAY.replace(tariff=[{"from_km": 70}, {"to_km": 50}])


def test_a_file_replaces_only_the_carriers_that_it_lists():
    day = DAY.replace(tariff=CONTRACTS[:3])
    assert prices("Transportadora;Faixa;R$/m³\nAzul;até 9;2", day=day)[1:] == [
        ("", 50.01, None, 0),
        ("Azul", 0, 9, 2),
    ]


@pytest.mark.parametrize("target", ["day.json", "day.xlsx", "day"])
@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_tariff_reads_back_exactly(tmp_path, target, language):
    day = DAY.replace(tariff=CONTRACTS)
    with speaking(language):
        io.save(day, tmp_path / target)
    assert io.read(tmp_path / target).scenario == day


def test_the_templates_sheet_is_empty_and_takes_bands():
    with speaking("pt"):
        example = io.read([io.File("modelo.xlsx", template_bytes())]).scenario
        table = lookup_tables(example)[-1]
    assert (table.name, example.tariff) == ("Tarifa", ())
    filled = xlsx_bytes([Table(table.name, table.header, [[None, 0, 50, 45.5]])])
    assert read_tariff([io.File("x.xlsx", filled)], example).scenario.tariff[0].per_m3 == 45.5


def test_the_editor_may_empty_the_table():
    empty = Grid([[h.title for h in lookup_tables(DAY)[-1].headings]], sheet="Tariff")
    assert read_grids([empty], DAY.name, DAY.replace(tariff=CONTRACTS)).scenario == DAY


def test_the_register_takes_only_the_carriers_whose_bands_changed():
    kept = DAY.replace(tariff=[{"per_m3": 9}, {"carrier": "Azul", "per_m3": 8}])
    before, after = (DAY.replace(tariff=[{"per_m3": 1}, {"carrier": "Azul", "per_m3": n}]) for n in (2, 3))
    merged = merge(kept, [Edit(before, after)])
    assert [band.per_m3 for band in merged.tariff] == [9, 3]
    assert [(one.what, one.before, one.after) for one in changes(kept, merged)] == [
        ("Price per m³", "8", "3")
    ]


def test_a_tariff_changes_the_digest_and_not_the_work():
    day = DAY.replace(tariff=CONTRACTS)
    assert digest_of(day) != digest_of(DAY) and origin_of(day) == origin_of(DAY)
    assert digest_of(brvrp.load("day1")) == "c3f21e6104429476e86486ac215e5546c035f309cf0c0ec1410b0a0b33f20d24"


def test_a_misspelt_carrier_and_a_short_tariff_are_questioned():
    slips = find_slips(DAY.replace(tariff=[{"carrier": "Azul", "to_km": 70}, {"carrier": "Concorente"}]))
    typo, none, short = (str(slip.cause) for slip in slips if slip.path == ("tariff",))
    assert "'Concorente'" in typo and "'Concorrente'" in none and short.endswith("no price: B")


def test_roads_are_no_tariff():
    for name, text in (("x.csv", "From,To,km\nA,B,7"), ("frete.csv", "De;Para;Km;Valor\nA;B;7;9")):
        day = io.read([io.File(name, text.encode())], DAY).scenario
        assert (day.tariff, day.travel.km[1][2]) == ((), 7)
