"""Files in and out."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from brvrp.io.atomic import write_atomically
from brvrp.io.bundle import sample_days
from brvrp.io.files import File, check_size, read_file
from brvrp.io.json_files import load_plan, read_json, save_plan, scenario_json
from brvrp.io.profiles import Profiles, profile_json
from brvrp.io.sheets.bases import only_base
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.inspection import Inspection, inspection_of
from brvrp.io.sheets.log import Account, Log
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.reading import Reader, Reading
from brvrp.io.sheets.sources import folder_files, grids_of
from brvrp.io.sheets.writing import scenario_tables, write_folder
from brvrp.io.tables import xlsx_bytes
from brvrp.model import InputError, Scenario

__all__ = [
    "Account",
    "File",
    "Inspection",
    "Profile",
    "Profiles",
    "Reading",
    "ReadingWarning",
    "inspect",
    "load",
    "load_plan",
    "profile_json",
    "read",
    "save",
    "save_plan",
]

Source = str | Path | Sequence[File]
ProfileSource = Profile | str | Path | None


class ReadingWarning(UserWarning):
    """What `load` assumed or left out."""


def load(
    source: str | Path, onto: Scenario | None = None, profile: ProfileSource = None, **answers: Any
) -> Scenario:
    """Read a day: a .json or .vrp file, a workbook, a folder of CSV files, or a sample day by name.

    The other arguments are those of `brvrp.io.read`, as in `load("orders.csv", day, date="2026-12-21")`.
    What was assumed or left out is told in one `ReadingWarning`.
    """
    reading = read(source, onto, profile=profile, **answers)
    rows = (line for account in reading.accounts if account.left_out for line in account.lines())
    if report := "\n".join([*map(str, reading.notes), *rows]):
        warnings.warn(report, ReadingWarning, stacklevel=2)
    return reading.scenario


def read(
    source: Source,
    onto: Scenario | None = None,
    *,
    adding: bool = False,
    profile: ProfileSource = None,
    **answers: Any,
) -> Reading:
    """As `load`, also from uploads, with notes on what was assumed and an account of the rows.

    With `onto`, the source may hold only some tables, such as the orders: the rest come from that day.
    Clients join that day's by id, and keep what the file has no column for. Orders and trucks replace the
    day's, or join them with `adding`; trucks also join a day that has no orders.

    `profile` is an import profile, the name of a saved one, or its file. Without it, a saved one is used if
    it knows the layout; `Profile()` uses none. `answers` are fields of a profile, and go over its own.
    """
    with _opened(source, onto, adding, profile, answers) as opened:
        return opened.read() if isinstance(opened, Reader) else opened


def inspect(
    source: Source, onto: Scenario | None = None, profile: ProfileSource = None, **answers: Any
) -> Inspection:
    """As `read`, for a user who is to check and correct it. It raises only if a file cannot be opened."""
    with _opened(source, onto, False, profile, answers) as opened:
        return inspection_of(opened, profile is None) if isinstance(opened, Reader) else Inspection(opened)


@contextmanager
def _opened(
    source: Source, onto: Scenario | None, adding: bool, profile: ProfileSource, answers: dict[str, Any]
) -> Iterator[Reader | Reading]:
    """A reader of the tables, or the day of a .json or .vrp file. Faults get the source's name."""
    chosen, log = Profiles().get(profile) if isinstance(profile, str | Path) else profile, Log()
    Profile().updated(**answers)  # a wrong option is no fault of the file

    def open_files(files: Sequence[File], name: str) -> Reader | Reading:
        whole = [file for file in files if _is_json(file)]
        if len(whole) > 1:
            raise InputError.of("choose one .json file at a time", "escolha um arquivo .json por vez")
        day = read_json(whole[0], Scenario) if whole else onto
        if day and len(whole) == len(files):
            if len(day.bases) == 1 or not (base := (chosen or Profile()).updated(**answers).base):
                return Reading(day)
            day, note = only_base(day, base)
            return Reading(day, (note,))
        grids = grids_of(file for file in files if not _is_json(file)) or [Grid(())]
        answered = (chosen or Profiles().matching(grids, log)).updated(**answers)
        return Reader(grids, name.encode(errors="replace").decode(), day, adding, answered, log)

    if not isinstance(source, str | Path):
        yield open_files(source, Path(source[0].name).stem)
    elif (path := _find(source)).suffix.lower() == ".vrp" and path.is_file():
        from brvrp.io.vrplib_files import read_instance

        yield Reading(read_instance(path))
    else:
        try:
            name = path.resolve().name if path.is_dir() else path.stem
            yield open_files(folder_files(path) if path.is_dir() else [read_file(path)], name)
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


def _is_json(file: File) -> bool:
    return file.suffix == ".json" or bool(
        re.match(rb'[\s\x00\xef\xbb\xbf\xfe\xff]*\{[\s\x00]*"', file.content)
    )


def save(scenario: Scenario, target: str | Path) -> None:
    """Write a day as .json, as .xlsx, or, to a name with no extension, as a folder of CSV files."""
    if not isinstance(scenario, Scenario):
        raise TypeError(f"`save` writes a day, not a {type(scenario).__name__}; a plan goes to `save_plan`")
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
