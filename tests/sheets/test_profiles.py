"""Asking about a layout once, and remembering the answers."""

import datetime
import json
import random

import pytest
from typer.testing import CliRunner

import brvrp
from brvrp import InputError, io
from brvrp.cli import app
from brvrp.io import Profile, Profiles
from brvrp.io.json_files import read_json
from brvrp.io.sheets.columns import LAYOUTS, TABLE_TITLES
from brvrp.io.sheets.fuels import same_fuel, usual_density
from tests.sheets.files import DAY, file_of, orders, refusal, take, workbook

TRIES = 25
HEADER = "Relatório ¶ C5_NUM;C5_PARC;B1_DSC;C6_VLR;C6_QT;C5_FASE"
MONDAY = f"{HEADER} ¶ 1;C1;GASOLINA C;29450,10;5000;F1 ¶ 2;C2;ETANOL;40000,99;10000;F9"
TUESDAY = f"{HEADER};C5_OBS ¶ 3;C3;GASOLINA C;88350,30;15000;F1;x ¶ 4;C2;ETANOL;1;5000;F9;"


def look(table, profile=None, **answers):
    return io.inspect([file_of(table)], DAY, profile, **answers)


def answered():
    second = look(MONDAY, look(MONDAY).guess)
    profile = second.answer("export.csv", columns={"C5_FASE": "status"})
    return look(
        MONDAY, profile, statuses={"F1": True, "F9": False}, products={"GASOLINA C": "Gasolina"}
    ).profile


def test_an_unknown_layout_is_refused_with_its_titles_and_how_to_map_them():
    message = refusal(MONDAY)
    assert "the titles found are C5_NUM, C5_PARC, B1_DSC, C6_VLR, C6_QT, C5_FASE" in message
    assert '--column "C5_PARC=client" --column "B1_DSC=product" --column "C6_QT=litres"' in message


def test_a_look_shows_the_first_rows_and_guesses():
    first = look(MONDAY)
    (sheet,) = first.sheets
    assert (first.reading, sheet.table, sheet.header_row, sheet.rows[0][:2]) == (None, None, 2, ("1", "C1"))
    assert first.faults and first.questions
    second = look(MONDAY, first.guess)
    assert [column.key for column in second.sheets[0].columns] == ["", "client", "product", "", "litres", ""]
    assert second.products == {"GASOLINA C": 5000, "ETANOL": 10000}


def test_a_saved_profile_is_used_by_itself_when_its_layout_returns():
    Profiles().save("Protheus", answered())
    again = look(TUESDAY)
    assert (again.saved, again.questions) == ("Protheus", ())
    assert orders(TUESDAY) == [("C3", "Gasolina", 15000)]
    assert "saved profile 'Protheus', revision 1" in str(take(TUESDAY).notes[0])
    assert "titles found" in refusal(TUESDAY, profile=Profile())
    assert look("Cliente;Produto;Litros ¶ C1;GASOLINA C;5000").saved is None


def test_a_new_status_is_asked_about_again():
    Profiles().save("Protheus", answered())
    again = look(TUESDAY.replace("F1", "F2"))
    assert again.questions and again.statuses == {"F2": (1, None), "F9": (1, False)}


ERP = "Cliente;Produto;Quantidade;{} ¶ C1;Etanol;30000;{}"


@pytest.mark.parametrize(
    ("answers", "before", "now", "title"),
    [
        (
            {"Livre": "litres"},
            ERP.format("Livre", 10000),
            "Cliente;Produto;Quantidade ¶ C1;Etanol;30000",
            "Livre",
        ),
        ({"Livre": "litres"}, ERP.format("Livre", 10000), ERP.format("Livre (m³)", 10), "Livre"),
        ({}, ERP.format("UM", "L"), ERP.format("Obs", "x"), "UM"),
        ({}, ERP.format("Obs", "x"), ERP.format("Obs;Litros", "x;10000"), "Litros"),
    ],
)
def test_a_profile_is_not_used_by_itself_on_other_columns(answers, before, now, title):
    Profiles().save("erp", look(before, columns=answers).profile)
    assert look(before).saved == "erp"
    other = look(now)
    assert other.saved is None
    assert f"'erp' was not used, as these columns are missing or new: {title}" in other.questions[0].en
    assert other.reading.notes[0].cause == other.questions[0]


def test_a_profile_asked_for_by_name_needs_the_columns_that_it_maps():
    Profiles().save("erp", look(ERP.format("Livre", 10000), columns={"Livre": "litres"}).profile)
    renamed = ERP.format("Sobra", 10000)
    assert "lacks the column 'Livre'" in refusal(renamed, profile="erp")
    assert orders(renamed, profile="erp", columns={"Sobra": "litres"}) == [("C1", "Etanol", 10000)]


def test_version_1_leaves_hidden_rows_out_too():
    old = Profile.parse({"format": "brvrp-profile/1", "skip_struck": True})
    assert (old.skip_hidden, old.skip_struck, Profile().skip_hidden) == (True, True, True)
    assert read_json(io.File("p.json", io.profile_json(old)), Profile) == old


def test_the_command_line_can_read_hidden_rows(tmp_path):
    rows = [["Cliente", "Produto", "Litros"], ["C1", "Etanol", 5000], ["C2", "Etanol", 5000]]
    file = workbook({"a": rows}, lambda sheet, _: sheet.set_row(2, options={"hidden": True}))
    (tmp_path / file.name).write_bytes(file.content)
    io.save(DAY, tmp_path / "day.json")
    paths = [tmp_path / file.name, tmp_path / "out.json", "--onto", tmp_path / "day.json"]
    for options, count in (
        ([], 1),
        (["--no-skip-hidden", "--save-profile=all"], 2),
        ([], 2),
        (["--skip-hidden"], 1),
    ):
        CliRunner().invoke(app, ["convert", *map(str, paths), *options])
        assert len(io.load(paths[1]).orders) == count


def test_profiles_of_different_files_work_together():
    fleet = io.File("x.csv", b"DA3_COD;DA3_CFG\nABC1D23;3x5000")
    Profiles().save("Frota", io.inspect([fleet], DAY).guess)
    Profiles().save("Pedidos", answered())
    day = io.read([fleet, file_of(TUESDAY)], DAY).scenario
    assert (day.trucks[0].id, len(day.orders)) == ("ABC1D23", 1)


def test_revisions_are_counted_and_kept_and_a_fixed_date_is_not():
    shelf = Profiles()
    assert shelf.save("São/Paulo", Profile(date="2026-12-21", base="A")).date is None
    assert shelf.save("São/Paulo", Profile(base="A")).revision == 1
    assert shelf.save("sao paulo", Profile(date="hoje", base="B")).revision == 2
    assert [shelf.get(name).base for name in ("SAO PAULO", "sao paulo@1", "sao paulo@2")] == ["B", "A", "B"]
    assert [profile.date for profile in shelf.all()] == ["today"]
    shelf.delete("São Paulo")
    with pytest.raises(InputError, match="no profile is called"):
        shelf.get("sao paulo@1")


def test_a_profiles_file_works_in_python_and_reads_back(tmp_path):
    (tmp_path / "erp.json").write_bytes(io.profile_json(answered()))
    (tmp_path / "terça.csv").write_bytes(file_of(TUESDAY).content)
    assert read_json(tmp_path / "erp.json", Profile) == answered()
    assert len(brvrp.load(tmp_path / "terça.csv", DAY, tmp_path / "erp.json").orders) == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"format": "brvrp-profile/3"}, "update brvrp"),
        ({"date": "ontem"}, "date: must be a date"),
        ({"columns": {"A": "litrs"}}, "no column is called 'litrs'"),
        ({"tables": [{"table": "trucks", "titles": ["A"], "columns": {"A": "product_litres"}}]}, "no column"),
    ],
)
def test_a_bad_profile_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_json(io.File("p.json", json.dumps(data).encode()), Profile)


def test_a_damaged_saved_profile_is_told_and_passed_over():
    Profiles().save("a", Profile())
    next(Profiles().folder.iterdir()).write_text("{")
    assert "this profile was not used" in str(take("Cliente;Produto;Litros ¶ C1;Etanol;5000").notes[0])


def test_a_day_that_brvrp_wrote_reads_back_whatever_is_saved(tmp_path):
    day = take("Cliente;Produto;Litros ¶ C1;Etanol;5000").scenario
    io.save(day, tmp_path / "day.xlsx")
    Profiles().save("a", io.inspect(tmp_path / "day.xlsx", products={"Etanol": "Álcool"}).profile)
    assert io.load(tmp_path / "day.xlsx") == day


def test_competing_columns_are_shown_and_can_be_swapped():
    table = "Cliente;Produto;Quantidade;Qtd. confirmada ¶ C1;Etanol;5000;4000"
    first = look(table)
    assert first.questions and first.sheets[0].columns[2].rivals == ("Qtd. confirmada",)
    profile = first.answer("export.csv", columns={"Qtd. confirmada": "litres"})
    assert (orders(table, profile=profile), look(table, profile).questions) == ([("C1", "Etanol", 4000)], ())


def test_one_of_two_like_sheets_can_be_left_out():
    head = ["Cliente", "Produto", "Litros"]
    file = workbook({"Ontem": [head, ["C1", "Etanol", 1000]], "Hoje": [head, ["C2", "Etanol", 5000]]})
    assert orders(file, profile=look(file).answer("Ontem", table=None)) == [("C2", "Etanol", 5000)]


def test_sheets_of_one_name_in_several_files_are_told_apart():
    tables = {"a.xlsx": [["Placa", "Compartimentos"], ["A", 5000]], "b.xlsx": [["X", "Y"], [1, 2]]}
    files = [io.File(name, file_of(rows).content) for name, rows in tables.items()]
    assert [sheet.label for sheet in io.inspect(files, DAY).sheets] == [
        "a.xlsx, Planilha1",
        "b.xlsx, Planilha1",
    ]


@pytest.mark.parametrize("table", TABLE_TITLES)
def test_any_answers_give_a_day_or_faults(table):
    file = (
        "a;b;c;d;e;f ¶ C1;Etanol;5000;21/12/2026 08:00;sim;8h-9h ¶ ;Diesel;3x5;-19,9;Betim;1 ¶  ¶ "
        "C1;Total;1e999;²/²²²;Cancelado;2 ¶ C2;;0;;;"
    )
    first, rng = look(file), random.Random(table)
    keys = list(look(file, first.answer("export.csv", table)).sheets[0].choices)
    needed = [column.key for column in LAYOUTS[table].columns if column.required]
    for _ in range(TRIES):
        chosen = [*needed * rng.randint(0, 1), *rng.choices(keys, k=6)][:6]
        columns = dict(zip(rng.sample("abcdef", 6), chosen, strict=True))
        result = look(file, first.answer("export.csv", table, columns))
        assert (result.reading is None) == bool(result.faults), columns


def test_the_header_row_and_the_clients_columns_can_be_corrected():
    table = "a;b;c;d;e;f ¶ Quem;Que;Quanto;Y;X ¶ K1;Etanol;5000;-19,9;-44,1"
    columns = {"Quem": "client", "Que": "product", "Quanto": "litres", "Y": "client_lat", "X": "client_lon"}
    day = take(table, profile=look(table).answer("export.csv", "orders", columns, header_row=2)).scenario
    assert (day.clients[-1].id, day.clients[-1].lat, day.orders[0].client) == ("K1", -19.9, "K1")


def test_a_look_offers_the_dates_and_the_bases():
    table = "Cliente;Produto;Litros;Filial;Data ¶ C1;Etanol;1;A;21/12/2026 ¶ C1;Etanol;1;B;22/12/2026"
    first = look(table + " ¶ C1;Etanol;1;B;23/12/2026")
    assert (first.bases, len(first.dates)) == ({"A": 1, "B": 2}, 3)
    assert look(table, base="B").date == datetime.date(2026, 12, 22)


def test_names_of_one_fuel_are_offered_and_grades_kept_apart():
    names = [
        "GASOLINA C COMUM",
        "Gasolina Grid",
        "ÓLEO DIESEL B S-10",
        "S10",
        "Diesel S500",
        "Diesel marítimo",
    ]
    assert same_fuel(names, ["Gasolina", "Diesel"]) == {"GASOLINA C COMUM": "Gasolina", "S10": names[2]}
    assert [usual_density(name) for name in (*names[1:3], "Graxa")] == [0.75, 0.84, None]


def test_the_command_line_maps_saves_and_accounts(tmp_path):
    io.save(DAY, tmp_path / "day.json")

    def convert(table, *options):
        (tmp_path / "erp.csv").write_bytes(file_of(table).content)
        paths = [tmp_path / "erp.csv", tmp_path / "out.json", "--onto", tmp_path / "day.json"]
        return CliRunner().invoke(app, ["convert", *map(str, paths), *options])

    columns = ["C5_PARC=client", "B1_DSC=Produto", "C6_QT=Litros", "C5_FASE=status"]
    first = convert(
        MONDAY, *(f"--column={c}" for c in columns), "--keep=F1", "--drop=F9", "--save-profile", "erp"
    )
    assert "Saved the profile 'erp', revision 1" in first.stderr
    assert convert(TUESDAY).stderr.endswith(
        "erp.csv: 1 of 2 rows read. Orders: 1\n  left out, status 'F9': 1 row(s) (4), 5,000 L\n"
        "  GASOLINA C: 15,000 L\n"
    )
    assert "2 orders (20,000 L)" in convert(TUESDAY, "--profile", "erp", "--keep", "F9").stdout
