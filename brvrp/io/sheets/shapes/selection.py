"""Which rows are meant to be planned: by their looks, status, goods, base and date."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from brvrp.io.sheets.bases import same_base
from brvrp.io.sheets.fuels import fuel_of, is_no_fuel
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Status, counted_names
from brvrp.io.sheets.mapping import names_balance
from brvrp.io.sheets.numbers import PACKAGE, VOLUME
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes.rows import WEIGHT_UNITS, Row, Rows, base_in, date_in
from brvrp.io.sheets.statuses import says_partly, status_of
from brvrp.io.sheets.times import (
    DAYS_FROM_1900_TO_1904,
    as_date,
    date_text,
    is_time,
    month_comes_first,
    written_date,
)
from brvrp.io.sheets.words import (
    as_label,
    check_not_error,
    fold,
    is_error,
    listed,
    shown,
    unquoted,
    write_text,
)
from brvrp.text import Text

HIDDEN = Text("hidden or filtered", "ocultas ou filtradas")
STRUCK = Text("struck through", "tachadas")
ONE_DATE = Text("only the orders for", "só os pedidos para")
"""How the note on the other dates begins."""

MOST_DAYS_PAST = 7
MOST_DAYS_AHEAD = 60


def by_looks(rows: Rows) -> None:
    """What the planner cannot see, or has struck through, is left out unless the profile says otherwise."""
    grid = rows.header.grid
    keys = ("litres", "client") if rows.header.layout.key == "orders" else ("id", "name")
    hidden = [row for row in rows.kept if row.number in grid.hidden_rows] if grid.hidden_rows else []
    struck = [
        row
        for row in (rows.kept if grid.struck else ())
        if any((row.number, row.header.places.get(key)) in grid.struck for key in (*keys, "id", "product"))
    ]
    for found, skip, name, what in (
        (hidden, rows.around.profile.skip_hidden, "hidden", HIDDEN),
        (struck, rows.around.profile.skip_struck, "struck", STRUCK),
    ):
        values = {"what": what, "rows": rows.named(found), "name": name}
        if found and skip:
            cause = Text.of(
                "left out, as {what}: row(s) {rows}. To read them, give --no-skip-{name}",
                "fora, por estarem {what}: linha(s) {rows}. Para lê-las, use --no-skip-{name}",
                **values,
            )
            rows.note(cause, found[0])
            rows.leave_out(found, what)
        elif found:
            cause = Text.of(
                "read, though {what}: row(s) {rows}. To leave them out, give --skip-{name}",
                "lidas, embora {what}: linha(s) {rows}. Para deixá-las de fora, use --skip-{name}",
                **values,
            )
            rows.note(cause, found[0], ask=True)


def refuse_errors(rows: Rows, *keys: str) -> None:
    """An error such as `#N/A` in a column that chooses the rows leaves it open whether they are meant."""
    places = [place for key in keys for place in rows.header.every(key)]
    for row in rows.kept if places else ():
        for place in places:
            try:
                check_not_error(as_label(row.at(place)))
            except Unreadable as error:
                rows.log.faults.append(rows.header.fault(error.cause, row.number, place))


def _statuses(row: Row) -> Iterator[tuple[str, bool | None]]:
    """An order that is partly delivered is kept if its row says how much. A heading may be no status."""
    header, source = row.header, row
    for place in header.every("status"):
        while source.at(place) == "" and source.above:
            source = source.above
        cell = row.cells.get("status", "") if place == header.places["status"] else source.at(place)
        if cell != "" and not is_error(as_label(cell)):
            text, kept = status_of(header.titles[place], as_label(cell)[:200], header.layout.key)
            yield text, True if kept is None and says_partly(text) and _has_balance(header) else kept
    if row.caption and not (date_in(row.caption) or base_in(row.caption)):
        text, kept = status_of("status", row.caption[:200], header.layout.key)
        yield text, kept is not False


def _has_balance(header: Header) -> bool:
    if header.layout.key != "orders":
        return False
    given = {"delivered", "remaining"} & set(header.places)
    return bool(given) or names_balance(header.titles[header.places["litres"]])


def stopped(rows: Rows) -> dict[str, list[Row]]:
    """The rows that are not kept, under the first status that says so. One that is not known is refused."""
    answers = {fold(status): kept for status, kept in rows.around.profile.statuses.items()}
    counts, verdicts, spelling = Counter[str](), dict[str, bool | None](), dict[str, str]()
    found: dict[str, list[Row]] = {}
    unknown: dict[str, Row] = {}
    seen: set[tuple[int, str]] = set()
    for row in rows.kept:
        own = []
        for text, usual in _statuses(row):
            own.append(status := spelling.setdefault(fold(text), text))
            counts[status] += (row.number, status) not in seen
            seen.add((row.number, status))
            verdicts.setdefault(status, answers.get(fold(text), usual))
        if against := [status for status in own if verdicts[status] is False]:
            found.setdefault(against[0], []).append(row)
        elif doubtful := [status for status in own if verdicts[status] is None]:
            unknown.setdefault(doubtful[0], row)
    if not counts:
        return found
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
    if unknown:
        cause = Text.of(
            "these statuses do not tell whether to plan their rows: {names}. Say so with --keep or --drop",
            "estas situações não dizem se as linhas entram no plano: {names}. Diga com --keep ou --drop",
            names=counted_names({status: counts[status] for status in unknown}),
        )
        status, row = next(iter(unknown.items()))
        place = next((at for at in rows.header.every("status") if as_label(row.at(at)) == status), None)
        rows.log.tell(rows.header.fault(cause, row.number, place), stops=True)
    elif any(fold(status) not in answers for status in counts):
        rows.log.questions.append(Text("which statuses are to be kept?", "quais situações manter?"))
    return found


def by_status(rows: Rows) -> None:
    gone = stopped(rows)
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


def by_product(rows: Rows) -> None:
    """Gives each product the name that the profile does, or leaves it out.

    Goods that are no fuel stay only if the profile or a compartment names them, or they stand in quotes.
    """
    answers, choices = rows.around.profile.products, rows.log.choices
    names, by_name = {fold(name): fuel for name, fuel in answers.items()}, dict[str, list[Row]]()
    carried = {fuel_of(name) or fold(name) for name in rows.around.carried}
    unwanted: dict[Text, list[Row]] = {}
    for row in rows.kept:
        by_name.setdefault(row.text("product"), []).append(row)
    by_name.pop("", None)
    for name, group in by_name.items():
        choices.products[name] = sum(rows.litres(row) or 0 for row in group)
        fuel = answers.get(name, names.get(fold(name)))
        meant = rows.around.as_written or name.startswith('"') or (fuel_of(name) or fold(name)) in carried
        if fuel is None and is_no_fuel(unquoted(name)):
            choices.no_fuel |= set() if meant else {name}
            fuel = unquoted(name) if meant else None
        if fuel == "" or name in choices.no_fuel:
            unwanted[Text.of("product '{p}'", "produto '{p}'", p=name)] = group
        for row in group if fuel else ():
            row.cells["product"] = write_text(fuel or "")
    if gone := [row for row in rows.kept if row.text("product") in choices.no_fuel]:
        cause = Text.of(
            "left out, as they are no fuel and no compartment lists them: {goods}, in row(s) {rows}",
            "fora, pois não são combustível e nenhum compartimento os lista: {goods}, na(s) linha(s) {rows}",
            goods=listed(sorted(choices.no_fuel), 4),
            rows=rows.named(gone),
        )
        rows.note(cause, gone[0], "product")
    rows.leave_out_each(unwanted)


def _ask_for_one(rows: Rows, key: str, what: Text, choices: Text | str) -> None:
    """No row can be read until the user has chosen a base, or a date."""
    cause = Text.of(
        '{what}: {choices}. Choose one with --{key}, or plan them all with --column "{title}="',
        '{what}: {choices}. Escolha uma com --{key}, ou planeje todas com --column "{title}="',
        what=what,
        choices=choices,
        key=key,
        title=rows.header.labels[rows.header.places[key]] if key in rows.header.places else "…",
    )
    rows.log.tell(rows.header.fault(cause, None, key), stops=True)
    rows.undecided = True


def by_base(rows: Rows) -> None:
    """On a day with several bases, each order or truck keeps its own. With one, only that base's are read."""
    wanted, known, choices = rows.around.profile.base, rows.around.bases, rows.log.choices
    bases = rows.grouped(
        lambda row: "" if is_error(b := row.text("base")) else (b or base_in(row.caption))[:200]
    )
    counts = {base: len({row.number for row in group}) for base, group in bases.items()}
    choices.bases = counts or choices.bases
    unknown = [base for base in bases if not known.mentions(base)]
    choices.unknown_bases += [base for base in unknown if fold(base) not in map(fold, choices.unknown_bases)]
    if known.several:
        for base, group in bases.items():
            for row in group:
                row.cells.setdefault("base", base)
        # Those that the day knows are left out once it is whole.
        others = unknown if wanted else []
    else:
        others = _other_bases(rows, counts) if bases else []
        for row in rows.kept:
            row.cells.pop("base", None)
    rows.leave_out_each({Text.of("base '{b}'", "base '{b}'", b=base): bases[base] for base in others})


def _other_bases(rows: Rows, counts: dict[str, int]) -> list[str]:
    """All but the one that the user picked, or else the day's."""
    wanted, known, choices = rows.around.profile.base, rows.around.bases, rows.log.choices
    orders = rows.header.layout.key == "orders"
    items = Text("orders", "pedidos") if orders else Text("trucks", "caminhões")
    names = [wanted] if wanted and not known.knows(wanted) else [*filter(None, [wanted]), *known.names]
    ours = [base for base in counts if fold(base) in map(fold, names)]
    ours = ours or [base for base in counts if any(same_base(base, name) for name in names)]
    if len(ours) != 1 and (len(counts) > 1 or (wanted and orders)):
        what = Text.of(
            "the day's Base table has one base, and the {items} are of several bases",
            "a tabela Base do dia tem uma base, e os {items} são de várias bases",
            items=items,
        )
        if wanted and not ours:
            what = Text.of(
                "none of the {items} is of the base '{b}'; the bases are",
                "nenhum dos {items} é da base '{b}'; as bases são",
                items=items,
                b=wanted,
            )
        _ask_for_one(rows, "base", what, counted_names(counts))
        return []
    choices.base = (ours or list(counts))[0]
    if others := {base: n for base, n in counts.items() if base != choices.base}:
        cause = Text.of(
            "only the {items} of {base} were read. Left out: {others}",
            "só os {items} de {base} foram lidos. Fora: {others}",
            items=items,
            base=choices.base,
            others=counted_names(others),
        )
        rows.note(cause, None, "base")
    elif not ours and len(known.names) > 1 and not choices.base.isdigit():
        cause = Text.of(
            "the {items} are of '{base}', and the day's base is '{ours}'",
            "os {items} são de '{base}', e a base do dia é '{ours}'",
            items=items,
            base=choices.base,
            ours=known.names[-1],
        )
        rows.note(cause, None, "base")
    return list(others)


def _chosen_date(profile: Profile, dates: Mapping[datetime.date, int]) -> datetime.date | None:
    if profile.date in ("today", "tomorrow"):
        return datetime.date.today() + datetime.timedelta(profile.date == "tomorrow")
    if isinstance(profile.date, str):
        return (min if profile.date == "earliest" else max)(dates, default=None)
    return profile.date


def unlikely(date: datetime.date) -> Text | None:
    """An old export, a wrong year, or a day taken for a month."""
    if -MOST_DAYS_PAST <= (days := (date - datetime.date.today()).days) <= MOST_DAYS_AHEAD:
        return None
    return Text.of(
        "the orders are dated {date}, {n:,} days {side}; is this the right file?",
        "os pedidos são de {date}, {n:,} dias {side}; é este o arquivo certo?",
        date=date_text(date),
        n=abs(days),
        side=Text("ago", "atrás") if days < 0 else Text("from now", "à frente"),
    )


def _by_date(rows: Rows, near: datetime.date | None) -> dict[datetime.date, list[Row]]:
    written = {row: row.cells.get("date") or date_in(row.caption) for row in rows.kept}
    cells = set(written.values()) - {""}
    month_first = month_comes_first(cells)
    dates = {cell: as_date(cell, month_first, near) for cell in cells}
    groups: dict[datetime.date, list[Row]] = {}
    for row, cell in written.items():
        if date := dates.get(cell):
            groups.setdefault(date, []).append(row)
    if groups and (undated := [row for row, cell in written.items() if not dates.get(cell)]):
        cause = Text.of(
            "read, though they have no date: row(s) {rows}",
            "lidas, embora sem data: linha(s) {rows}",
            rows=rows.named(undated),
        )
        rows.note(cause, undated[0], "date")
    return dict(sorted(groups.items()))


def _count_from_1900(rows: Rows) -> None:
    """A number with no date format is a date only by its column, so the workbook's reader left it alone."""
    for row in rows.kept if rows.header.grid.from_1904 else ():
        for key in ("date", "ready_date"):
            if isinstance(days := row.cells.get(key), float) and days < 1e6:  # 20261221 is no count of days
                row.cells[key] = days + DAYS_FROM_1900_TO_1904


def _add_dates_of_release(rows: Rows) -> None:
    """They stand in a column of their own, with the time or beside it."""
    dated = {row: date for row in rows.kept if (date := as_date(row.cells.get("ready_date", "")))}
    if dated and not rows.day:
        cause = Text(
            "not used, as the day to plan is not known; give --date",
            "não usada, pois não se sabe o dia a planejar; use --date",
        )
        rows.note(cause, None, "ready_date")
        rows.log.questions.append(Text("which day is to be planned?", "qual é o dia a planejar?"))
    for row, date in dated.items() if rows.day else ():
        if "ready" not in row.cells:
            row.cells["ready"] = row.cells["ready_date"] if is_time(row.cells["ready_date"]) else date
        elif not written_date(row.cells["ready"]) and is_time(row.cells["ready"]):
            row.cells["ready"] = f"{date} {row.text('ready')}"


def by_date(rows: Rows) -> None:
    """The date chosen is also the one that dated times of release count from."""
    choices = rows.log.choices
    _count_from_1900(rows)
    groups = _by_date(
        rows, rows.around.profile.date if isinstance(rows.around.profile.date, datetime.date) else None
    )
    choices.dates = {date: len({row.number for row in group}) for date, group in groups.items()}
    released = Counter(
        written_date(row.cells.get("ready_date", row.cells.get("ready", ""))) for row in rows.kept
    )
    if not groups:
        choices.dates = dict(sorted((date, n) for date, n in released.items() if date))
    choices.date = _chosen_date(rows.around.profile, choices.dates) or (
        next(iter(groups)) if len(groups) == 1 else None
    )
    # An order is not released after its delivery, so such a column holds the date of ordering.
    contradicted = (
        not rows.around.profile.date
        and choices.date
        and any(date and date > choices.date for date in released)
    )
    rows.day = None if contradicted else choices.date
    _add_dates_of_release(rows)
    if not groups:
        return

    def counted(dates: Iterable[datetime.date]) -> Text:
        names = [(date_text(date), choices.dates[date]) for date in dates]
        return Text(counted_names({d.en: n for d, n in names}), counted_names({d.pt: n for d, n in names}))

    if choices.date not in groups:
        what = Text("the orders are for several dates", "os pedidos são de várias datas")
        if choices.date:
            date, choices.date = date_text(choices.date), None
            what = Text.of(
                "no order is for {d}; the dates are", "nenhum pedido é para {d}; as datas são", d=date
            )
        return _ask_for_one(rows, "date", what, counted(groups))
    if not isinstance(rows.around.profile.date, datetime.date) and (doubt := unlikely(choices.date)):
        rows.note(doubt, None, "date", ask=True)
    if others := [date for date in groups if date != choices.date]:
        cause = Text.of(
            ONE_DATE.en + " {date} were read. Left out: {others}",
            ONE_DATE.pt + " {date} foram lidos. Fora: {others}",
            date=date_text(choices.date),
            others=counted(others),
        )
        rows.note(cause, None, "date")
    rows.leave_out_each({Text.of("date {d}", "data {d}", d=date_text(date)): groups[date] for date in others})
