"""The grids of a workbook, a CSV file, or a folder of either."""

from collections.abc import Iterable
from pathlib import Path

from brvrp.io.atomic import settle
from brvrp.io.files import File, check_size, read_file, unreadable
from brvrp.io.sheets.grids import Grid, csv_grid
from brvrp.io.sheets.workbooks import is_workbook, workbook_grids
from brvrp.model import Fault, InputError

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")
MAX_FILES = 100


def table_files(folder: Path) -> list[Path]:
    """Without hidden files, and the lock files that Excel keeps beside an open one."""
    settle(folder)
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file()]
    except OSError as error:
        raise unreadable(folder, error) from None
    return sorted(path for path in paths if not path.name.startswith((".", "~$")))


def folder_files(folder: Path) -> list[File]:
    """Together, they are held to the limit of one file."""
    paths = table_files(folder)
    if not 0 < len(paths) <= MAX_FILES:
        raise InputError.of(
            "must hold from 1 to {most} CSV files or workbooks, and holds {n:,}",
            "deve conter de 1 a {most} arquivos CSV ou planilhas, e contém {n:,}",
            file=folder,
            most=MAX_FILES,
            n=len(paths),
        )
    check_size(folder, sum(path.stat().st_size for path in paths))
    return [read_file(path) for path in paths]


def grids_of(files: Iterable[File]) -> list[Grid]:
    """Raises one `InputError` for all the files that cannot be opened."""
    grids: list[Grid] = []
    faults: list[Fault] = []
    for file in files:
        try:
            grids += workbook_grids(file) if is_workbook(file) else [_text_grid(file)]
        except InputError as error:
            faults += error.in_file(file.name).faults
    if faults:
        raise InputError(faults)
    return grids


def _text_grid(file: File) -> Grid:
    start = file.content[:1000].lstrip(b"\xef\xbb\xbf \t\r\n")
    if not start and file.suffix != ".txt":
        raise InputError.of("the file is empty", "o arquivo está vazio")
    if start.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8")) or file.suffix in (".xlsx", ".xlsm", ".ods"):
        raise InputError.of(
            "is neither a workbook nor a CSV file; if Excel opens it, save it as .xlsx",
            "não é uma planilha nem um arquivo CSV; se o Excel o abrir, salve-o como .xlsx",
        )
    return csv_grid(file)
