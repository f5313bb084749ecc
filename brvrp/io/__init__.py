"""Files in and out."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from brvrp.io.atomic import write_atomically
from brvrp.io.bundle import sample_days
from brvrp.io.files import File, check_size, read_file
from brvrp.io.json_files import load_plan, read_json, save_plan, scenario_json
from brvrp.io.sheets.reading import Reading, read_grids
from brvrp.io.sheets.sources import folder_files, grids_of
from brvrp.io.sheets.writing import scenario_tables, write_folder
from brvrp.io.tables import xlsx_bytes
from brvrp.model import InputError, Scenario

__all__ = ["File", "Reading", "load", "load_plan", "read", "save", "save_plan"]


def load(source: str | Path) -> Scenario:
    """Read a day: a .json or .vrp file, a workbook, a folder of CSV files, or a sample day by name."""
    return read(source).scenario


def read(
    source: str | Path | Sequence[File], onto: Scenario | None = None, *, adding: bool = False
) -> Reading:
    """As `load`, also from uploads, and with notes on what was assumed.

    With `onto`, the source may hold only some tables, such as the orders: the rest come from that day.
    A table replaces the day's own, or with `adding` joins it; a client or truck of the same id is updated.
    """
    if not isinstance(source, str | Path):
        return _read_files(source, Path(source[0].name).stem, onto, adding)
    path = _find(source)
    if path.suffix.lower() == ".vrp" and path.is_file():
        from brvrp.io.vrplib_files import read_instance

        return Reading(read_instance(path))
    try:
        if path.is_dir():
            return _read_files(folder_files(path), path.resolve().name, onto, adding)
        return _read_files([read_file(path)], path.stem, onto, adding)
    except InputError as error:
        raise InputError(
            f if f.file or f.path else replace(f, file=str(path)) for f in error.faults
        ) from None


def _find(source: str | Path) -> Path:
    path, samples = Path(source), sample_days()
    sample = samples.get(str(source).removesuffix(".json"))
    try:
        if str(source) and path.exists():
            return path
    except OSError:  # such as a name that is too long: reading it says why
        return path
    if sample is None:
        raise InputError.of(
            "no such file or folder. The sample days are {names}",
            "arquivo ou pasta não encontrado. Os dias de exemplo são {names}",
            file=source,
            names=", ".join(samples),
        )
    return sample


def _read_files(files: Sequence[File], name: str, onto: Scenario | None, adding: bool) -> Reading:
    whole = [file for file in files if _is_json(file)]
    if len(whole) > 1:
        raise InputError.of("choose one .json file at a time", "escolha um arquivo .json por vez")
    onto = read_json(whole[0], Scenario) if whole else onto
    if onto and len(whole) == len(files):
        return Reading(onto)
    name = name.encode(errors="replace").decode()
    return read_grids(grids_of(file for file in files if not _is_json(file)), name, onto, adding)


def _is_json(file: File) -> bool:
    return file.suffix == ".json" or bool(
        re.match(rb'[\s\x00\xef\xbb\xbf\xfe\xff]*\{[\s\x00]*"', file.content)
    )


def save(scenario: Scenario, target: str | Path) -> None:
    """Write a day as .json, as .xlsx, or, to a name with no extension, as a folder of CSV files."""
    path = Path(target)
    suffix = path.suffix.lower()
    if suffix in (".json", ".xlsx"):
        content = scenario_json(scenario) if suffix == ".json" else xlsx_bytes(scenario_tables(scenario))
        check_size(path, len(content))
        write_atomically(path, content)
    elif not suffix[1:].isalpha() or path.is_dir() or str(target).endswith(("/", "\\")):
        write_folder(scenario, path)
    else:
        raise InputError.of(
            "a day is written as .json, as .xlsx, or as a folder of CSV files (a name with no extension)",
            "um dia é gravado como .json, como .xlsx ou como pasta de arquivos CSV (um nome sem extensão)",
            file=path,
        )
