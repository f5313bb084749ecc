"""Import profiles kept by name, as JSON files in the user's data folder."""

import datetime
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from brvrp.io.atomic import write_atomically
from brvrp.io.files import default_home, unreadable
from brvrp.io.json_files import read_json
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.parts.base import FORMAT
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.sorting import as_profiled, changed_columns
from brvrp.io.sheets.words import fold, listed
from brvrp.model import Fault, InputError
from brvrp.text import Text


def profile_json(profile: Profile) -> bytes:
    """A profile's file, which another computer can take with `--profile FILE`."""
    data = {"format": profile.format} | profile.model_dump(mode="json", exclude_defaults=True)
    return f"{json.dumps(data, ensure_ascii=False, indent=1)}\n".encode(errors="replace")


class Profiles:
    """The saved profiles: by default, those in `profiles` under `BRVRP_HOME` or the user's data folder."""

    def __init__(self, folder: str | Path | None = None) -> None:
        self.folder = Path(folder) if folder else default_home() / "profiles"

    def _path(self, name: str) -> Path:
        """Case, accents and punctuation do not count. The prefix avoids names that Windows reserves."""
        return self.folder / f"profile-{fold(name).replace(' ', '-')[:60]}.json"

    def all(self, log: Log | None = None) -> list[Profile]:
        """Those that can be read, the last saved first. The others are noted in the log."""
        paths, profiles = [], []
        with suppress(OSError):
            paths = sorted(self.folder.glob("*.json"), key=lambda path: -path.stat().st_mtime_ns)
        for path in paths:
            try:
                profiles.append(read_json(path, Profile))
            except InputError as error:
                why = error.faults[0].cause
                cause = Text.of(
                    "this profile was not used: {why}", "este perfil não foi usado: {why}", why=why
                )
                (log or Log()).notes.append(Fault(cause, file=str(path)))
        return profiles

    def get(self, name: str | Path) -> Profile:
        """A saved profile, an earlier revision of one as `name@2`, or a profile's file."""
        stem, _, revision = str(name).rpartition("@")
        paths = [Path(name), self._path(str(name))]
        paths += [self._earlier(stem, revision), self._path(stem)] if stem and revision.isdecimal() else []
        for number, path in enumerate(paths):
            if path.suffix.lower() == ".json" and os.path.isfile(path):  # noqa: PTH113 (it takes any name)
                profile = read_json(path, Profile)
                if number < 2 or str(profile.revision) == revision:
                    return profile
        raise InputError.of(
            "no profile is called '{name}'. The saved ones are: {names}",
            "não há o perfil '{name}'. Os salvos são: {names}",
            name=name,
            names=listed((profile.name for profile in self.all()), 20) or "–",
        )

    def _earlier(self, name: str, revision: object) -> Path:
        return self.folder / "earlier" / f"{self._path(name).stem}.{revision}.json"

    def save(self, name: str, profile: Profile) -> Profile:
        """Keep it as the next revision of this name. A fixed date is not kept: tomorrow it would be wrong."""
        if not fold(name):
            raise InputError.of("a profile needs a name", "o perfil precisa de um nome")
        date = None if isinstance(profile.date, datetime.date) else profile.date
        path, old = self._path(name), None
        with suppress(InputError):
            old = read_json(path, Profile)
        saved = profile.replace(name=name.strip(), date=date, revision=old.revision + 1 if old else 1)
        if old:
            if old == saved.replace(revision=old.revision):
                return old
            write_atomically(self._earlier(name, old.revision), profile_json(old))
        write_atomically(path, profile_json(saved))
        return saved

    def delete(self, name: str) -> None:
        """With its earlier revisions."""
        try:
            for path in (self._path(name), *self.folder.glob(f"earlier/{self._path(name).stem}.*.json")):
                path.unlink(missing_ok=True)
        except OSError as error:
            raise unreadable(self._path(name), error) from None

    def matching(self, grids: Sequence[Grid], log: Log) -> Profile:
        """The profile that best knows these grids' layouts, with the tables that only others know.

        A day that brvrp wrote has none, so that it always reads back as it was.
        """
        together, unknown = Profile(), list(grids)
        cells = (cell for grid in grids for line in grid.rows[:2] for cell in line)
        if any(isinstance(cell, str) and cell.startswith(FORMAT) for cell in cells):
            return together
        saved = [(profile, _misfit(profile, grids)) for profile in self.all(log)]
        fitting = [profile for profile, why in saved if not why]
        while fitting and _likeness(best := max(fitting, key=lambda p: _likeness(p, unknown)), unknown):
            unknown = [grid for grid in unknown if not best.match(grid)]
            said = together.model_dump(exclude_defaults=True)  # the first has the last word
            together = best.updated(**said | {"tables": [*together.tables, *best.tables]})
            cause = Text.of(
                "read with the saved profile '{name}', revision {revision}",
                "lido com o perfil salvo '{name}', revisão {revision}",
                **dict(best),
            )
            log.notes.append(Fault(cause))
        log.doubts += [why for profile, why in saved if why and _likeness(profile, unknown)]
        return together


def _misfit(profile: Profile, grids: Sequence[Grid]) -> Fault | None:
    """Why a profile that is like one of the grids would not read it as it read the file it was made for."""
    for grid in grids:
        if (header := as_profiled(grid, profile)) and (titles := changed_columns(header, profile)):
            cause = Text.of(
                "the saved profile '{name}' was not used, as these columns are missing or new: "
                "{titles}. To use it anyway, give --profile",
                "o perfil salvo '{name}' não foi usado, pois estas colunas faltam ou são novas: "
                "{titles}. Para usá-lo assim mesmo, dê --profile",
                name=profile.name,
                titles=listed(titles),
            )
            return grid.fault(cause)
    return None


def _likeness(profile: Profile, grids: Sequence[Grid]) -> float:
    return sum(match.likeness for grid in grids if (match := profile.match(grid)) and match.table.table)
