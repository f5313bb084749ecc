"""Which rows are meant to be planned: by how they look, by their status, and by their goods."""

from collections import Counter
from collections.abc import Iterator

from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.log import Status, counted_names
from brvrp.io.sheets.numbers import PACKAGE, VOLUME
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes.blocks import base_in, date_in
from brvrp.io.sheets.shapes.rows import WEIGHT_UNITS, Row, Rows
from brvrp.io.sheets.statuses import status_of
from brvrp.io.sheets.words import as_label, fold, listed, shown, write_text
from brvrp.text import Text


def by_looks(rows: Rows, profile: Profile) -> None:
    """Rows that are hidden or struck through may be meant either way, so they are read unless told."""
    grid = rows.header.grid
    keys = ("litres", "client") if rows.header.layout.key == "orders" else ("id", "name")
    hidden = [row for row in rows.kept if row.number in grid.hidden_rows] if grid.hidden_rows else []
    struck = [
        row
        for row in (rows.kept if grid.struck else ())
        if any((row.number, row.header.places.get(key)) in grid.struck for key in (*keys, "id", "product"))
    ]
    for found, skip, option, what in (
        (hidden, profile.skip_hidden, "--skip-hidden", Text("hidden or filtered", "ocultas ou filtradas")),
        (struck, profile.skip_struck, "--skip-struck", Text("struck through", "tachadas")),
    ):
        values = {"what": what, "rows": rows.named(found), "option": option}
        if found and skip:
            rows.note(
                Text.of(
                    "left out, as {what}: row(s) {rows}",
                    "fora, por estarem {what}: linha(s) {rows}",
                    **values,
                ),
                found[0],
            )
            rows.leave_out(found, what)
        elif found:
            cause = Text.of(
                "read, though {what}: row(s) {rows}. The option {option} leaves such rows out",
                "lidas, embora {what}: linha(s) {rows}. A opção {option} deixa essas linhas de fora",
                **values,
            )
            rows.note(cause, found[0])
            rows.log.questions += [] if profile.name else [cause]


def _statuses(row: Row) -> Iterator[tuple[str, bool]]:
    header, source = row.header, row
    for place in header.every("status"):
        while source.at(place) == "" and source.above:
            source = source.above
        cell = row.cells.get("status", "") if place == header.places["status"] else source.at(place)
        if cell != "":
            yield status_of(header.titles[place], as_label(cell)[:200], header.layout.key)
    if row.caption and not (date_in(row.caption) or base_in(row.caption)):
        yield status_of("status", row.caption[:200], header.layout.key)


def stopped(rows: Rows, profile: Profile) -> dict[str, list[Row]]:
    """The rows that are not kept, under the first status that says so. Every status is counted and told."""
    answers = {fold(status): kept for status, kept in profile.statuses.items()}
    counts, verdicts, spelling = Counter[str](), dict[str, bool](), dict[str, str]()
    found: dict[str, list[Row]] = {}
    seen: set[tuple[int, str]] = set()
    for row in rows.kept:
        against = []
        for text, usual in _statuses(row):
            status = spelling.setdefault(fold(text), text)
            counts[status] += (row.number, status) not in seen
            seen.add((row.number, status))
            against += [] if verdicts.setdefault(status, answers.get(fold(text), usual)) else [status]
        if against:
            found.setdefault(against[0], []).append(row)
    if counts:
        rows.log.choices.statuses |= {status: Status(n, verdicts[status]) for status, n in counts.items()}
        kept, others = ({s: n for s, n in counts.items() if verdicts[s] is side} for side in (True, False))
        plain = len({row.number for row in rows.kept} - {number for number, _ in seen})
        blanks = ({word: plain} if plain else {} for word in ("no status", "sem situação"))
        cause = Text.of(
            "rows by status. Kept: {kept}. {verb}: {others}. To change that, use --keep or --drop",
            "linhas por situação. Mantidas: {kept}. {verb}: {others}. Para mudar, use --keep ou --drop",
            kept=Text(*(counted_names(kept | blank) for blank in blanks)),
            others=counted_names(others),
            verb=Text("Left out", "Fora")
            if rows.header.layout.key == "orders"
            else Text("No trips", "Sem viagens"),
        )
        rows.note(cause, None, "status")
        if any(fold(status) not in answers for status in counts):
            rows.log.questions.append(Text("which statuses are to be kept?", "quais situações manter?"))
    return found


def by_status(rows: Rows, profile: Profile) -> None:
    gone = stopped(rows, profile)
    rows.leave_out_each(
        {Text.of("status '{s}'", "situação '{s}'", s=status): gone[status] for status in gone}
    )


def by_unit(rows: Rows) -> None:
    """Leaves out what is sold by the piece."""
    units = rows.grouped(lambda row: row.text("unit"))
    has_volumes = any(fold(unit) in VOLUME.units for unit in units)
    no_fuel: dict[Text, list[Row]] = {}
    for unit, group in units.items():
        package = PACKAGE.fullmatch(fold(unit))
        if fold(unit) in VOLUME.units or not (has_volumes or package or fold(unit) in WEIGHT_UNITS):
            continue
        # Fuel by weight is refused later. Fuel by the piece, with no other unit in sight, is in litres.
        doubtful = not (package and has_volumes)
        if gone := [row for row in group if not (doubtful and fuel_of(row.text("product")))]:
            no_fuel[Text.of("unit '{u}'", "unidade '{u}'", u=unit)] = gone
        if len(gone) < len(group) and fold(unit) not in WEIGHT_UNITS:
            cause = Text.of(
                "fuel in {u} was read as litres", "combustível em {u} foi lido em litros", u=shown(unit)
            )
            rows.note(cause, None, "unit")
    if gone := sorted((row for group in no_fuel.values() for row in group), key=lambda row: row.number):
        cause = Text.of(
            "left out, as these are no volumes of fuel: {goods}, in row(s) {rows}",
            "fora, pois não são volumes de combustível: {goods}, na(s) linha(s) {rows}",
            goods=listed(
                dict.fromkeys(f"{row.text('product')[:30]} ({row.text('unit')})" for row in gone), 4
            ),
            rows=rows.named(gone),
        )
        rows.note(cause, gone[0], "unit")
    rows.leave_out_each(no_fuel, fuel=False)


def by_product(rows: Rows, profile: Profile) -> None:
    """Gives each product the name that the profile does, or leaves it out."""
    unwanted: dict[Text, list[Row]] = {}
    names, by_name = {fold(name): fuel for name, fuel in profile.products.items()}, dict[str, list[Row]]()
    for row in rows.kept:
        by_name.setdefault(row.text("product"), []).append(row)
    by_name.pop("", None)
    for name, group in by_name.items():
        rows.log.choices.products[name] = sum(rows.litres(row) or 0 for row in group)
        if (fuel := profile.products.get(name, names.get(fold(name)))) == "":
            unwanted[Text.of("product '{p}'", "produto '{p}'", p=name)] = group
        for row in group if fuel else ():
            row.cells["product"] = write_text(fuel or "")
    rows.leave_out_each(unwanted)
