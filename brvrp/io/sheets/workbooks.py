"""The sheets of a workbook: .xlsx, .xlsm, .xls or .ods."""

import io
import zipfile
import zlib
from typing import Any
from xml.parsers.expat import ExpatError

from brvrp.io.files import MEGABYTE, File
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.markup import Looks, Survey, survey, survey_xls
from brvrp.model import InputError

MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_SHEETS = 500

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(file: File) -> bool:
    """By its content: many systems export plain text under the name .xls."""
    return file.content.startswith((_ZIP, _OLE))


def workbook_grids(file: File) -> list[Grid]:
    """A grid for each worksheet."""
    try:
        return _grids(file, _survey(file))
    except InputError as error:
        raise error.in_file(file.name) from None


def _survey(file: File) -> Survey:
    if file.content.startswith(_OLE):
        if _ENCRYPTED in file.content:
            raise _locked()
        return survey_xls(file.content)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
                raise InputError.of(
                    "unpacks to {size:,.0f} MB, over the limit of {most:,.0f} MB",
                    "descompactado tem {size:,.0f} MB, acima do limite de {most:,.0f} MB",
                    size=size / MEGABYTE,
                    most=MAX_UNPACKED_BYTES / MEGABYTE,
                )
            _check_declared_sizes(archive)
            return survey(archive)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ExpatError, EOFError, LookupError, RuntimeError, ValueError):
        raise _damaged() from None


def _check_declared_sizes(archive: zipfile.ZipFile) -> None:
    """Python stops at a part's declared size and then fails its checksum. Calamine would unpack it all."""
    for part in archive.infolist():
        with archive.open(part) as stream:
            while stream.read(MEGABYTE):
                pass


def _grids(file: File, marks: Survey) -> list[Grid]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = [about for about in book.sheets_metadata if about.typ == calamine.SheetTypeEnum.WorkSheet]
        if len(sheets) > MAX_SHEETS:
            raise InputError.of(
                "has more than the limit of {most} sheets", "passa do limite de {most} abas", most=MAX_SHEETS
            )
        return [
            _grid(file, book.get_sheet_by_name(s.name), s.visible != calamine.SheetVisibleEnum.Visible, marks)
            for s in sheets
        ]
    except calamine.PasswordError:
        raise _locked() from None
    except BaseException as error:
        # On some damaged files the Rust library panics, which is no `Exception` and cannot be imported.
        if isinstance(error, calamine.CalamineError | OSError) or type(error).__name__ == "PanicException":
            raise _damaged() from None
        raise


def _grid(file: File, sheet: Any, hidden: bool, marks: Survey) -> Grid:
    rows = sheet.to_python(skip_empty_area=False) if sheet.start else []
    looks = marks.get(sheet.name, Looks())
    for (row, column), shown in looks.cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = shown
    merged = sheet.merged_cell_ranges or ()
    return Grid(rows, file.name, sheet.name, None, merged, hidden, 1, looks.hidden_rows, looks.struck)


def _damaged() -> InputError:
    return InputError.of(
        "is damaged, or is not a workbook; open it in Excel and save it as .xlsx",
        "está danificado ou não é uma planilha; abra-o no Excel e salve como .xlsx",
    )


def _locked() -> InputError:
    return InputError.of(
        "is protected by a password; save a copy without it", "tem senha; salve uma cópia sem ela"
    )
