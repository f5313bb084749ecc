"""How long a day takes to read, beside the library that only parses the same file.

    python benchmarks/reading.py

The days are synthetic. A steady "µs a cell" down the sizes means time in proportion to the file. The second
table has files in other layouts, and the third the refusal of files past each limit.
Times are CPU seconds, the best of three.
"""

import csv
import json
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import openpyxl

import brvrp
from brvrp import InputError, Scenario, io
from brvrp.io.sheets.writing import scenario_tables
from brvrp.model import Day
from brvrp.model.generate import generate

CLIENTS = (85, 850, 5000)
CLIENTS_WITH_MATRIX = (200, 400, 850)


def seconds(work: Callable[[Path], object], path: Path) -> float:
    def once() -> float:
        start = time.process_time()
        work(path)
        return time.process_time() - start

    return min(once() for _ in range(3))


def raw_workbook(path: Path) -> object:
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        return [list(sheet.values) for sheet in book]


def raw_folder(path: Path) -> object:
    return [list(csv.reader(file.read_text("utf-8-sig").splitlines())) for file in path.iterdir()]


FORMS: dict[str, tuple[str, Callable[[Path], object]]] = {
    "day.json": ("json", lambda path: json.loads(path.read_bytes())),
    "day.xlsx": ("openpyxl", raw_workbook),
    "csv": ("csv", raw_folder),
}


def days() -> Iterator[tuple[str, Scenario]]:
    for clients in CLIENTS:
        yield f"{clients:,} clients", generate(clients=clients)
    for clients in CLIENTS_WITH_MATRIX:
        day = Day(generate(clients=clients))
        places = range(clients + 1)
        km = [[round(day.km(a, b) or 0, 2) for b in places] for a in places]
        yield f"{clients:,} clients, a matrix", day.scenario.replace(travel={"km": km})


def exports(folder: Path) -> Iterator[tuple[str, Path, int]]:
    """Stations in the regulator's layout, and exports of orders with subtotals, each with its rows."""
    fuels = [
        "GASOLINA C COMUM",
        "ETANOL HIDRATADO COMUM",
        "ÓLEO DIESEL B S10 - COMUM",
        "GASOLINA C ADITIVADA",
    ]
    towns = ["BETIM", "CONTAGEM", "SETE LAGOAS", "ITAUNA", "DIVINOPOLIS", "PARA DE MINAS"]
    lines = [
        "Nº Autorizacao;Código Instalação i-Simp;Razão Social;CNPJ;Endereço;BAIRRO;CEP;UF;MUNICÍPIO;"
        "Vinculação a Distribuidor;Produto;Tancagem (m³);Qtde de Bico;LATITUDE;LONGITUDE"
    ]
    for n in range(900):
        place = f"-19:{n % 60:02d}:{n // 60:02d},756;-44:{n // 60:02d}:{n % 60:02d},056" if n % 10 else ";"
        station = f"PR/MG{n:07d};{n};POSTO {n} LTDA;{n:014d};RUA UM, {n};CENTRO;32600000;MG;{towns[n % 6]}"
        lines += [f"{station};BANDEIRA BRANCA;{fuel};15;2;{place}" for fuel in fuels[: 3 + bool(n % 9)]]
    (path := folder / "register.csv").write_text("\n".join(lines), "utf-8")
    yield "the register, 900 stations", path, len(lines) - 1
    clients = generate(clients=85).clients
    for orders in (1_000, 10_000):
        lines = [
            "Documento de vendas;Emissor da ordem;Material;Denominação;Qtd.ordem;UM;Status;Data de entrega"
        ]
        for n in range(orders):
            client, status = clients[n // 4 % 85].id, "Liberado" if n % 7 else "Cancelado"
            lines.append(f"{n:010d};{client};{1000 + n % 4};{fuels[n % 4]};5.000,000;L;{status};21.12.2026")
            lines += [f"*;{client};;;20.000,000;L;;"] if n % 4 == 3 else []
        (path := folder / "sap.csv").write_text("\n".join(lines), "utf-8")
        yield f"an export of {orders:,} orders", path, len(lines) - 1


def oversized(folder: Path) -> Iterator[tuple[str, Path]]:
    path = folder / "clientes.csv"
    path.write_text("id,lat,lon\n" + "C,-20,-44\n" * 2_000_000)
    yield "2,000,000 clients", path
    path.write_text("id,lat,lon\n" + "C,-20,-44\n" * 15_000_000)
    yield "45,000,000 cells", path
    with path.open("wb") as stream:
        stream.truncate(2**30)
    yield "a file of 1 GB", path
    path = folder / "packed.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(300 * 2**20))
    yield "a workbook that unpacks to 300 MB", path
    path = folder / "nested.json"
    path.write_bytes(b"[" * 10**7)
    yield "JSON nested 10,000,000 deep", path
    data = generate(clients=10).model_dump(mode="json")
    data["clients"] = [{"id": f"C{n}", "lat": -20, "lon": -44} for n in range(500_000)]
    path.write_text(json.dumps(data))
    yield "JSON with 500,000 clients", path


def refuse(path: Path) -> None:
    try:
        brvrp.load(path)
    except InputError:
        return
    raise AssertionError(f"{path.name} was accepted")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("| Day | Cells | Form | brvrp (s) | µs a cell | Parser alone (s) |\n|---|---|---|---|---|---|")
        for title, day in days():
            cells = sum(len(row) for table in scenario_tables(day) for row in table.rows)
            for form, (parser, raw) in FORMS.items():
                io.save(day, folder / form)
                assert brvrp.load(folder / form) == day
                ours, theirs = seconds(brvrp.load, folder / form), seconds(raw, folder / form)
                each = 1e6 * ours / cells
                print(f"| {title} | {cells:,} | {form} | {ours:.3f} | {each:.1f} | {theirs:.3f} ({parser}) |")
        print("\n| File | Rows | brvrp (s) | csv alone (s) |\n|---|---|---|---|")
        onto = generate(clients=85).replace(orders=())
        for title, path, rows in exports(folder):
            ours = seconds(lambda path: brvrp.load(path, onto, io.Profile()), path)
            theirs = seconds(lambda path: list(csv.reader(path.read_text("utf-8").splitlines())), path)
            print(f"| {title} | {rows:,} | {ours:.3f} | {theirs:.3f} |")
        print("\n| Past a limit | Refused in (s) |\n|---|---|")
        for title, path in oversized(folder):
            print(f"| {title} | {seconds(refuse, path):.2f} |")


if __name__ == "__main__":
    main()
