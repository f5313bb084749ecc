"""Fuzzes a parser with atheris. Anything but a value or an `InputError` is a fault.

    pip install atheris
    python tools/fuzz.py spans --seconds 600
    python tools/fuzz.py spans --replay FILE

An input for each distinct fault is kept in the folder --out, with the corpus, and the run goes on. The exit
code is 1 if there was any. A cell's parser refuses with `Unreadable`, which its table turns into that error.
"""

import argparse
import atexit
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["brvrp.io"]):
    from brvrp import InputError, Scenario, io
    from brvrp.io.json_files import read_json
    from brvrp.io.sheets import compartments, coordinates, numbers, times, words
    from brvrp.io.sheets.grids import Unreadable
    from brvrp.io.vrplib_files import read_instance

DAY = Scenario.parse(
    {
        "name": "fuzz",
        "base": {"id": "B", "name": "Betim", "lat": -20, "lon": -44, "hours": [300, 1320]},
        "clients": [{"id": id, "lat": -20, "lon": -44.1} for id in ("C1", "C2")],
        "orders": [],
        "trucks": [{"id": "T1", "compartments": [{"litres": 5000}]}],
    }
)
EXPORT = b"Who;What;Litros;Status;Base;Data\nC1;Etanol;5000;Aberto;Betim;21/12/2026\nC2;GC;5;X;Y;22/12/2026"
INSTANCE = (
    "NAME: a\nTYPE: MTVRPTWR\nDIMENSION: 3\nVEHICLES: 2\n{weights}\nCAPACITY_SECTION\n1 10\n2 20\n"
    "SERVICE_TIME: 1\nVEHICLES_MAX_DURATION: 50\nVEHICLES_MAX_RELOADS: 2\nDEMAND_SECTION\n1 0\n2 5\n3 6\n"
    "TIME_WINDOW_SECTION\n1 0 99\n2 1 9\n3 2 8\nRELEASE_TIME_SECTION\n1 0\n2 1\n3 2\n"
    "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 2\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n"
    "DEPOT_SECTION\n1\n-1\nEOF"
)
SCRATCH = Path(tempfile.gettempdir()) / f"brvrp-fuzz-{os.getpid()}.vrp"


def each(cell: str, *readers: Callable[[str], object]) -> None:
    for read in readers:
        with suppress(Unreadable):
            read(cell)


def fuzz_cells(text: str) -> None:
    """Tabs part the cells of one column."""
    cells = text.split("\t")[:4]
    measures = numbers.VOLUME, numbers.DISTANCE, numbers.MONEY, numbers.SHARE
    readers = [numbers.Numbers(measure, cells, None, ";") for measure in measures]
    clocks = times.Clocks(cells, None, ","), times.Clocks(cells, "h", None, times.as_date("21/12/2026"))
    for cell in cells:
        each(cell, *readers, *clocks, times.durations(cells, None, ","), times.as_date)
        each(cell, words.read_text, words.read_list, words.read_flag)
    assert words.read_text(words.write_text(text)) == text


def fuzz_compartments(text: str) -> None:
    """A tab parts the compartments from their marks."""
    sizes, _, levels = text.partition("\t")
    found = compartments.read_compartments(sizes, None)
    compartments.put_marks(compartments.read_marks(levels, None), found)


def fuzz_spans(text: str) -> None:
    ends = [end for span in times.split_spans(text) for end in span[:2] if end != ""]
    clocks = times.Clocks(ends, None, ";")
    each(text, times.only_span, times.is_span, lambda _: list(map(clocks, ends)))


def fuzz_coordinates(text: str) -> None:
    each(text, coordinates.read_degrees, coordinates.read_position)


def fuzz_vrplib(text: str) -> None:
    SCRATCH.write_text(text, "utf-8")
    read_instance(SCRATCH)


def fuzz_profiles(text: str) -> None:
    """A profile that is accepted is written again, and applied."""
    profile = read_json(io.File("profile.json", text.encode()), io.Profile)
    assert read_json(io.File("again.json", io.profile_json(profile)), io.Profile) == profile
    io.inspect([io.File("export.csv", EXPORT)], DAY, profile)


def fuzz_tables(text: str) -> None:
    io.inspect([io.File("export.csv", text.encode())], DAY, io.Profile())


TARGETS: dict[str, tuple[Callable[[str], None], list[str]]] = {
    "cells": (
        fuzz_cells,
        ["5.000,0\t5,000.00\t5 m³", "R$ 1.200\t40%\t(5)\t1E+03", "07h30\t2:15 PM\t01:30 +1\tPT25H30M00S",
         "20/12/2026 07:30\t21-dez\t20261221", "730\t0,3125", '"a; b", c|#N/D\tsim'],
    ),
    "compartments": (
        fuzz_compartments,
        ["2x5000 (Diesel, \"a;b\"); 10000\t1-2: 4500 / 4000; 3: 9000", "5-5-10 m³\t4500;;9000",
         "3 de 5.000 e 2"],
    ),
    "spans": (
        fuzz_spans,
        ["08:00-11:00 / 14:00-17:00", "das 8h às 17h exceto 12-13", "após 14h ou antes das 9",
         "manhã e tarde",
         "entre 22h e 01:30 (+1)", "24 horas"],
    ),
    "coordinates": (
        fuzz_coordinates,
        ["19°57'09,8\"S 44°10'55\"O", "-19:57:09,756", "S 19°55.083'", "-19.9, -44.1", "23K 585600 7793500",
         "POINT (-44.1 -19.9)", "geo:-19.9,-44.1", "195709S", "19d57m09s"],
    ),
    "vrplib": (
        fuzz_vrplib,
        [INSTANCE.format(weights="EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 2 5"),
         INSTANCE.format(weights="EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
                                 "EDGE_WEIGHT_SECTION\n1\n2 3")],
    ),
    "profiles": (
        fuzz_profiles,
        ['{"format": "brvrp-profile/1", "name": "a", "revision": 1, "date": "2026-12-21", "base": "Betim", '
         '"statuses": {"X": false}, "products": {"GC": "Gasolina"}, "skip_hidden": true, "tables": [{'
         '"table": "orders", "titles": ["Who", "What", "Litros", "Status", "Base", "Data"], '
         '"columns": {"Who": "client", "What": "product", "Base": "client_town"}}]}',
         '{"date": "latest", "columns": {"Who": "ship_to", "What": "outline", "Litros": "product_litres"}}'],
    ),
    "tables": (
        fuzz_tables,
        ["Pedido;Cliente;Produto;Litros;UM;Status;Data\n1;C1;Etanol;5;M3;Aberto;21/12\n;;Diesel;5;L;;\n"
        "*;C1;;10;;;",
         "Cliente;Etanol;Diesel;Total;Lat;Lon\nK;1;2;3;-20;-44\n\nCANCELADOS\nC2;1;;1;;",
         "Rótulos de Linha;Soma de Litros\nC1;5\nEtanol;5\nTotal Geral;5",
         "Id;Cidade;Janela 1;Janela 2;Almoço;Proibidos\nC1;Betim;8-9;22h-7h;12-13;T1/T2\nC1;;;;;",
         "Placa;Compartimento;Capacidade;Setas;Situação\nA;1;5000;4000;Ativo\n;2;5000;;",
         "Cliente  Produto  Litros\n-------  -------  ------\nC1       Etanol     5000"],
    ),
}  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--out", type=Path, default=Path(tempfile.gettempdir()) / "brvrp-fuzz")
    parser.add_argument("--replay", type=Path)
    options = parser.parse_args()
    (target, seeds), folder = TARGETS[options.target], options.out / options.target
    atexit.register(SCRATCH.unlink, missing_ok=True)
    if options.replay:
        return target(options.replay.read_bytes().decode(errors="ignore"))
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / "corpus" / f"seed-{number}").write_text(seed, "utf-8")
    faults: set[str] = set()
    runs, end, cpu = 0, time.monotonic() + options.seconds, time.process_time()

    def run(data: bytes) -> None:
        nonlocal runs
        runs += 1
        try:
            target(data.decode(errors="ignore"))
        except (InputError, Unreadable):
            pass
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (name := f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}") not in faults:
                faults.add(name)
                (folder / name).write_bytes(data)
                traceback.print_exc()
        if time.monotonic() > end:
            used = time.process_time() - cpu
            print(
                f"{options.target}: {runs:,} runs in {used:.0f} s of CPU; faults: {sorted(faults)}",
                flush=True,
            )
            SCRATCH.unlink(missing_ok=True)
            os._exit(bool(faults))  # libFuzzer never returns

    flags = ["-max_len=1024", "-timeout=120", "-verbosity=0", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), *flags], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
