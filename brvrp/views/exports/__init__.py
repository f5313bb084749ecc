"""A plan as files for the base, the drivers and other programs, in the current language.

>>> export(PlanView(day, plan), "dispatch.xlsx")
>>> export(PlanView(day, plan).only(carrier="Transportadora A"), "drivers.html")

A part of a plan holds nothing of the rest. Pay and costs are written only with `money=True`.
"""

import io
import zipfile
from collections.abc import Callable
from itertools import groupby
from pathlib import Path

from brvrp.io.atomic import write_together
from brvrp.io.json_files import plan_json
from brvrp.io.tables import csv_bytes, xlsx_bytes
from brvrp.model import InputError
from brvrp.views import bays, records
from brvrp.views.exports.folder import FILE_NAMES, LOADING_NAME, csv_name, leftovers, listing
from brvrp.views.exports.geojson import geojson
from brvrp.views.exports.tables import deliveries_table, dispatch_tables
from brvrp.views.markup import page
from brvrp.views.plan_view import PlanView
from brvrp.views.tanker import loaded_tankers

__all__ = ["FILE_NAMES", "LOADING_NAME", "export", "exported", "loading_schedule"]


def driver_sheets(view: PlanView) -> bytes:
    """A page to print for each truck that has a trip: what to load, where to go and what to unload there."""
    trucks = [list(own) for _, own in groupby(loaded_tankers(view), lambda tanker: tanker.trip.truck.id)]
    return page("drivers.html", view=view, trucks=trucks, records=records).encode()


def loading_schedule(view: PlanView) -> bytes:
    """Pages to print for each base: its queue and what it draws, then each bay's loadings."""
    blank, bases = records.column("Arrived at", "Chegou às"), []
    for base in view.bases:
        if (part := view.only(base=base.id)).trips:
            keys = records.used(part, "start end bay truck trip carrier load started")
            queue = records.written(bays.loadings(part, by_bay=False), keys, started=blank)
            drawn = records.written(records.drawn(part), bays.stock_keys(part).removeprefix("base_name"))
            bases.append((base, queue, drawn, bays.schedule(part)))
    return page("loading.html", view=view, bases=bases).encode()


def _csv_files(view: PlanView, money: bool) -> dict[str, bytes]:
    return {csv_name(table.name): csv_bytes(table) for table in dispatch_tables(view, money)}


def _zipped_csv(view: PlanView, money: bool) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in _csv_files(view, money).items():
            archive.writestr(name, table)
    return content.getvalue()


def _plan(view: PlanView, money: bool) -> bytes:
    if not view.whole:
        raise InputError.of("a plan file holds the whole plan", "um arquivo de plano traz o plano inteiro")
    figures = view.report.figures
    return plan_json(view.plan.model_copy(update={"figures": figures if money or not figures.cost else None}))


_WRITERS: dict[str, Callable[[PlanView, bool], bytes]] = {
    ".xlsx": lambda view, money: xlsx_bytes(dispatch_tables(view, money)),
    ".html": lambda view, _: driver_sheets(view),
    ".csv": lambda view, _: csv_bytes(deliveries_table(view)),
    ".zip": _zipped_csv,
    ".geojson": lambda view, _: geojson(view),
    ".json": _plan,
}


def exported(view: PlanView, extension: str, *, money: bool = False) -> bytes:
    """The content of the file with this extension, one of those in `FILE_NAMES`."""
    if extension not in _WRITERS:
        raise InputError.of(
            "the name must end in one of {known}, or be a folder's; for a PDF, print the .html file",
            "o nome deve terminar em {known}, ou ser o de uma pasta; para ter um PDF, imprima o .html",
            known=" ".join(_WRITERS),
        )
    return _WRITERS[extension](view, money)


def export(
    view: PlanView,
    target: str | Path | None,
    *more: str | Path,
    loading: str | Path | None = None,
    money: bool = False,
    approve: Callable[[list[Path]], object] | None = None,
) -> list[Path]:
    """Write the kind of file that each extension names, or every kind into a folder. Gives the paths.

    `loading` names an .html file for the bases' loading schedules. All the files are written, or none is.
    `approve` is first given the paths to be written or removed, and may raise.
    """
    files: dict[Path, bytes] = {}
    listings: dict[Path, bytes] = {}
    outdated: list[Path] = []
    for path in map(Path, more if target is None else (target, *more)):
        try:
            if path.suffix and not path.is_dir():
                files[path] = exported(view, path.suffix.lower(), money=money)
            else:
                own = _folder(view, path, money)
                outdated += leftovers(path, own, private=not view.whole)
                files |= own
                listings |= listing(path, own)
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
    outdated = [path for path in outdated if path not in files]
    if approve:
        approve([*files, *outdated])
    write_together(files | listings, remove=outdated)
    return list(files)


def _folder(view: PlanView, folder: Path, money: bool) -> dict[Path, bytes]:
    kinds = [".xlsx", ".html", ".geojson", *[".json"] * view.whole]
    return {
        **{folder / f"{FILE_NAMES[kind]}{kind}": exported(view, kind, money=money) for kind in kinds},
        folder / f"{LOADING_NAME}.html": loading_schedule(view),
        **{folder / "csv" / name: content for name, content in _csv_files(view, money).items()},
    }
