"""A plan as files for the base, the drivers and other programs, in the current language.

>>> export(PlanView(day, plan), "dispatch.xlsx")
>>> export(PlanView(day, plan).only(carrier="Transportadora A"), "drivers.html")
"""

import io
import unicodedata
import zipfile
from collections.abc import Callable
from pathlib import Path

from brvrp.io.atomic import write_together
from brvrp.io.json_files import plan_json
from brvrp.io.tables import csv_bytes, xlsx_bytes
from brvrp.model import InputError
from brvrp.text import Text
from brvrp.views.exports.drivers import driver_sheets
from brvrp.views.exports.geojson import geojson
from brvrp.views.exports.loading import loading_schedule
from brvrp.views.exports.tables import deliveries_table, dispatch_tables, table_names
from brvrp.views.plan_view import PlanView

__all__ = ["FILE_NAMES", "export", "exported", "loading_schedule"]


def _csv_name(title: str) -> str:
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return f"{plain.lower().replace(' ', '-')}.csv"


def _csv_files(view: PlanView) -> dict[str, bytes]:
    return {_csv_name(table.name): csv_bytes(table) for table in dispatch_tables(view)}


def _zipped_csv(view: PlanView) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in _csv_files(view).items():
            archive.writestr(name, table)
    return content.getvalue()


def _plan(view: PlanView) -> bytes:
    if not view.whole:
        raise InputError.of("a plan file holds the whole plan", "um arquivo de plano traz o plano inteiro")
    return plan_json(view.plan.model_copy(update={"figures": view.report.figures}))


_WRITERS: dict[str, Callable[[PlanView], bytes]] = {
    ".xlsx": lambda view: xlsx_bytes(dispatch_tables(view)),
    ".html": driver_sheets,
    ".csv": lambda view: csv_bytes(deliveries_table(view)),
    ".zip": _zipped_csv,
    ".geojson": geojson,
    ".json": _plan,
}

FILE_NAMES = {
    ".xlsx": Text("dispatch", "despacho"),
    ".html": Text("drivers", "motoristas"),
    ".csv": Text("deliveries", "entregas"),
    ".zip": Text("tables", "tabelas"),
    ".geojson": Text("routes", "rotas"),
    ".json": Text("plan", "plano"),
}
"""By extension, what a file is called when the user gives it no name."""
LOADING_NAME = Text("loading", "carregamento")


def exported(view: PlanView, extension: str) -> bytes:
    """The content of the file with this extension, one of those in `FILE_NAMES`."""
    if extension not in _WRITERS:
        raise InputError.of(
            "the name must end in one of {known}, or be a folder's; for a PDF, print the .html file",
            "o nome deve terminar em {known}, ou ser o de uma pasta; para ter um PDF, imprima o .html",
            known=" ".join(_WRITERS),
        )
    return _WRITERS[extension](view)


def export(
    view: PlanView, target: str | Path | None, *more: str | Path, loading: str | Path | None = None
) -> list[Path]:
    """Write the kind of file that each extension names, or every kind into a folder. Gives the paths.

    `loading` names an .html file for the base's loading schedule. All the files are written, or none is.
    """
    files: dict[Path, bytes] = {}
    outdated: list[Path] = []
    for path in map(Path, more if target is None else (target, *more)):
        try:
            if path.suffix and not path.is_dir():
                files[path] = exported(view, path.suffix.lower())
            else:
                files |= _folder(view, path)
                outdated += [path / "csv" / _csv_name(name) for name in table_names(view)]
        except InputError as error:
            raise error.in_file(path) from None
    if loading is not None:
        if Path(loading).suffix.lower() != ".html" or Path(loading) in map(Path, (target or "", *more)):
            raise InputError.of(
                "the loading schedule needs an .html file of its own",
                "a escala de carregamento precisa de um arquivo .html só dela",
                file=loading,
            )
        files[Path(loading)] = loading_schedule(view)
    write_together(files, remove=[path for path in outdated if path not in files and path.is_file()])
    return list(files)


def _folder(view: PlanView, folder: Path) -> dict[Path, bytes]:
    kinds = [".xlsx", ".html", ".geojson", *[".json"] * view.whole]
    return {
        **{folder / f"{FILE_NAMES[kind]}{kind}": exported(view, kind) for kind in kinds},
        folder / f"{LOADING_NAME}.html": loading_schedule(view),
        **{folder / "csv" / name: content for name, content in _csv_files(view).items()},
    }
