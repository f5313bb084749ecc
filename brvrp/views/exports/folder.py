"""The names of exported files, and which files of a folder an earlier export left there.

A folder lists what was exported to it, with digests. Only a listed file that nobody changed is ever removed.
"""

import unicodedata
from collections.abc import Collection, Mapping
from hashlib import sha256
from pathlib import Path
from typing import Literal

from brvrp.io.atomic import settle
from brvrp.io.json_files import read_json
from brvrp.model import InputError
from brvrp.model.base import Model
from brvrp.text import Text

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
LISTING = ".brvrp-export.json"

_NAMED = {
    f"{stem}{kind}"
    for kind, name in [*FILE_NAMES.items(), (".html", LOADING_NAME)]
    for stem in (name.en, name.pt)
}
_TABLES = """
    summary trips deliveries loading loading-schedule breaks pay-by-carrier pay-by-truck pay-by-trip
    not-delivered broken-rules resumo viagens entregas carregamento escala-de-carregamento pausas
    receita-por-transportadora receita-por-caminhao receita-por-viagem nao-entregue regras-descumpridas
    drawn-by-product incidents retirada-por-produto ocorrencias
"""
_TABLE_FILES = {f"csv/{name}.csv" for name in _TABLES.split()}


class _Listing(Model):
    format: Literal["brvrp-export/1"] = "brvrp-export/1"
    files: dict[str, str]


def csv_name(title: str) -> str:
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return f"{plain.lower().replace(' ', '-')}.csv"


def listing(folder: Path, files: Mapping[Path, bytes]) -> dict[Path, bytes]:
    digests = {path.relative_to(folder).as_posix(): sha256(data).hexdigest() for path, data in files.items()}
    return {folder / LISTING: _Listing(files=digests).model_dump_json(indent=1).encode()}


def leftovers(folder: Path, new: Collection[Path], private: bool) -> list[Path]:
    """The earlier export's files that the `new` ones do not replace.

    A file with an export's name that is not listed, or was changed, may be the user's work. It stops the
    export if it would pass for one of the new tables, or if the folder is `private` to a part of the fleet.
    """
    settle(folder)
    settle(folder / "csv")
    try:
        listed = read_json(folder / LISTING, _Listing).files
    except InputError:
        listed = {}
    found = [name for name in sorted(_NAMED | _TABLE_FILES) if (folder / name).is_file()]
    found = [name for name in found if folder / name not in new]
    ours = [name for name in found if name in listed and listed[name] == _digest(folder / name)]
    if others := [name for name in found if name not in ours and (private or name in _TABLE_FILES)]:
        raise InputError.of(
            "holds {names}, which may be your own work, or tell of another plan or carrier; "
            "move those files away, or choose another folder",
            "contém {names}, que podem ser trabalho seu ou falar de outro plano ou transportadora; "
            "tire esses arquivos dali ou escolha outra pasta",
            names=", ".join(others),
        )
    return [folder / name for name in ours]


def _digest(path: Path) -> str | None:
    try:
        return sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None
