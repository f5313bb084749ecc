"""The grids of files and folders. A file is known by its content: systems export HTML under the name .xls."""

import email
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from brvrp.io.atomic import settle
from brvrp.io.files import MEGABYTE, File, check_size, read_file, unreadable
from brvrp.io.sheets.grids import MAX_CELLS, Grid, csv_grid, too_many_cells
from brvrp.model import Fault, InputError

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")
MAX_FILES = 100

MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_SHEETS = 500

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_WEB_ARCHIVE = b"MIME-Version:"
_MARKUP = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*<")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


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
            is_workbook = file.content.startswith((_ZIP, _OLE, _WEB_ARCHIVE)) or _MARKUP.match(file.content)
            grids += workbook_grids(file) if is_workbook else [_text_grid(file)]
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


def workbook_grids(file: File) -> list[Grid]:
    """A grid for each worksheet."""
    try:
        grids = [sheet.grid(file.name) for sheet in islice(_sheets(file), MAX_SHEETS + 1)]
    except InputError:
        raise
    except Exception as error:  # the libraries raise every kind on a damaged file
        raise (_locked() if "encrypted" in str(error) else _damaged()) from error
    if len(grids) > MAX_SHEETS:
        raise InputError.of(
            "has more than the limit of {most} sheets", "passa do limite de {most} abas", most=MAX_SHEETS
        )
    if not grids:
        raise _damaged()
    return grids


def _sheets(file: File) -> Iterator[Any]:
    from brvrp.io.sheets import excel, xml_formats  # their libraries are slow to load

    if file.content.startswith(_OLE):
        if _ENCRYPTED in file.content:
            raise _locked()
        return excel.xls_sheets(file.content)
    if file.content.startswith(_ZIP):
        archive = _archive(file)
        parts = {part.filename.lower().replace("\\", "/"): part for part in archive.infolist()}

        def part(name: str) -> bytes:
            found = parts.get(name.lower())
            return archive.open(found).read(found.file_size + 1) if found else b""

        if b"encryption-data" in part("META-INF/manifest.xml"):
            raise _locked()
        return xml_formats.ods_sheets(part) if "content.xml" in parts else excel.xlsx_sheets(part)
    if file.content.startswith(_WEB_ARCHIVE):
        pages = (
            p for p in email.message_from_bytes(file.content).walk() if p.get_content_subtype() == "html"
        )
        contents = [page.get_payload(decode=True) for page in pages]
        text = "".join(File(file.name, content).text() for content in contents if isinstance(content, bytes))
    else:
        text = file.text().lstrip()
    if text.count("<") > 2 * MAX_CELLS:
        raise too_many_cells()
    is_xml = re.search(r"<(\w+:)?Workbook\b", text[:2000])
    return xml_formats.xml_2003_sheets(text) if is_xml else xml_formats.html_sheets(text)


def _archive(file: File) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
        raise InputError.of(
            "unpacks to {size:,.0f} MB, over the limit of {most:,.0f} MB",
            "descompactado tem {size:,.0f} MB, acima do limite de {most:,.0f} MB",
            size=size / MEGABYTE,
            most=MAX_UNPACKED_BYTES / MEGABYTE,
        )
    return archive


def _damaged() -> InputError:
    return InputError.of(
        "is damaged, or is not a workbook; open it in Excel and save it as .xlsx",
        "está danificado ou não é uma planilha; abra-o no Excel e salve como .xlsx",
    )


def _locked() -> InputError:
    return InputError.of(
        "is protected by a password; save a copy without it", "tem senha; salve uma cópia sem ela"
    )
