"""Which orders belong to the day: by how their rows look, and by status, goods, base and date."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from brvrp.io.sheets.dates import as_date, date_text, month_comes_first
from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.log import Status
from brvrp.io.sheets.numbers import VOLUME
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes.blocks import date_in
from brvrp.io.sheets.shapes.rows import WEIGHT_UNITS, Row, Rows, Surroundings
from brvrp.io.sheets.statuses import status_of
from brvrp.io.sheets.times import written_date
from brvrp.io.sheets.words import as_label, fold, listed, shown, write_text
from brvrp.text import Text

_PACKAGE = re.compile(
    r"un|und|unid|unidades?|cx|caixas?|p[cç][as]?|pecas?|bd|bld|balde|fr|frasco|tb|tambor|gl|galao|bb|bombona"
    r"|pct|pacote|fd|fardo|kit|jg|par|sc|saco|lata|dz|ea|each|box|case|drum|pail|units?"
)
_BASE_WORDS = re.compile(r"\b(?:base|terminal|centro|filial|deposito|depot|plant|de|do|da|of)\b")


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
    if row.caption and not (date_in(row.caption) or _base_in(row.caption)):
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
        cause = Text.of(
            "rows by status. Kept: {kept}. {verb}: {others}. To change that, use --keep or --drop",
            "linhas por situação. Mantidas: {kept}. {verb}: {others}. Para mudar, use --keep ou --drop",
            kept=_counted(kept),
            others=_counted(others),
            verb=Text("Left out", "Fora")
            if rows.header.layout.key == "orders"
            else Text("No trips", "Sem viagens"),
        )
        rows.note(cause, None, "status")
        if any(fold(status) not in answers for status in counts):
            rows.log.questions.append(Text("which statuses are to be kept?", "quais situações manter?"))
    return found


def _counted(counts: Mapping[str, int]) -> str:
    return (
        ", ".join([f"{name[:60]} ({n})" for name, n in counts.items()][:20] + ["…"] * (len(counts) > 20))
        or "–"
    )


def by_status(rows: Rows, profile: Profile) -> None:
    for status, gone in stopped(rows, profile).items():
        rows.leave_out(gone, Text.of("status '{s}'", "situação '{s}'", s=status))


def by_goods(rows: Rows, profile: Profile) -> None:
    """Leaves out what is sold by the piece, and gives each product the name that the profile does."""
    units = rows.grouped(lambda row: row.text("unit"))
    has_volumes = any(fold(unit) in VOLUME.units for unit in units)
    for unit, group in units.items():
        package = _PACKAGE.fullmatch(fold(unit))
        if fold(unit) in VOLUME.units or not (has_volumes or package or fold(unit) in WEIGHT_UNITS):
            continue
        # Fuel by weight is refused later. Fuel by the piece, with no other unit in sight, is in litres.
        doubtful = not (package and has_volumes)
        if gone := [row for row in group if not (doubtful and fuel_of(row.text("product")))]:
            cause = Text.of(
                "left out, as {unit} is no volume of fuel: {products}, in row(s) {rows}",
                "fora, pois {unit} não é volume de combustível: {products}, na(s) linha(s) {rows}",
                unit=shown(unit),
                products=listed(dict.fromkeys(row.text("product") for row in gone), 3),
                rows=rows.named(gone),
            )
            rows.note(cause, gone[0], "unit")
            rows.leave_out(gone, Text.of("unit '{u}'", "unidade '{u}'", u=unit), fuel=False)
        if len(gone) < len(group) and fold(unit) not in WEIGHT_UNITS:
            cause = Text.of(
                "fuel in {u} was read as litres", "combustível em {u} foi lido em litros", u=shown(unit)
            )
            rows.note(cause, None, "unit")
    names, by_name = {fold(name): fuel for name, fuel in profile.products.items()}, dict[str, list[Row]]()
    for row in rows.kept:
        by_name.setdefault(row.text("product"), []).append(row)
    by_name.pop("", None)
    for name, group in by_name.items():
        rows.log.choices.products[name] = sum(rows.litres(row) or 0 for row in group)
        if (fuel := profile.products.get(name, names.get(fold(name)))) == "":
            rows.leave_out(group, Text.of("product '{p}'", "produto '{p}'", p=name))
        for row in group if fuel else ():
            row.cells["product"] = write_text(fuel or "")


def same_base(one: str, other: str) -> bool:
    """`Betim` is `Base de Betim` and `1100 - BETIM`."""
    first, second = (
        {w.lstrip("0") for w in _BASE_WORDS.sub("", fold(text)).split()} for text in (one, other)
    )
    return bool(first and second) and (first <= second or second <= first)


def _base_in(heading: str) -> str:
    return heading if re.match(r"(?:base|filial|centro|terminal|depot|plant) ", fold(heading)) else ""


def by_base(rows: Rows, around: Surroundings) -> None:
    bases, wanted = (
        rows.grouped(lambda row: (row.text("base") or _base_in(row.caption))[:200]),
        around.profile.base,
    )
    if not bases:
        return
    choices, names = rows.log.choices, [wanted] if wanted else around.base_names
    choices.bases = {base: len({row.number for row in group}) for base, group in bases.items()}
    ours = [base for base in bases if fold(base) in map(fold, names)]
    ours = ours or [base for base in bases if any(same_base(base, name) for name in names)]
    if len(ours) != 1 and (wanted or len(bases) > 1):
        cause = Text.of(
            '{what}: {bases}. Choose one with --base, or plan them all with --column "{title}="',
            '{what}: {bases}. Escolha uma com --base, ou planeje todas com --column "{title}="',
            what=Text.of(
                "no order is of the base '{b}'; the bases are",
                "nenhum pedido é da base '{b}'; as bases são",
                b=wanted,
            )
            if wanted and not ours
            else Text("the orders are of several bases", "os pedidos são de várias bases"),
            bases=_counted(choices.bases),
            title=rows.header.labels[rows.header.places["base"]] if "base" in rows.header.places else "…",
        )
        return rows.refuse(cause, "base")
    choices.base = (ours or list(bases))[0]
    if others := {base: n for base, n in choices.bases.items() if base != choices.base}:
        cause = Text.of(
            "only the orders of {base} were read. Left out: {others}",
            "só os pedidos de {base} foram lidos. Fora: {others}",
            base=choices.base,
            others=_counted(others),
        )
        rows.note(cause, None, "base")
    elif not ours and len(around.base_names) > 1 and not choices.base.isdigit():
        cause = Text.of(
            "the orders are of '{base}', and the day's base is '{ours}'",
            "os pedidos são de '{base}', e a base do dia é '{ours}'",
            base=choices.base,
            ours=around.base_names[-1],
        )
        rows.note(cause, None, "base")
    for base in others:
        rows.leave_out(bases[base], Text.of("base '{b}'", "base '{b}'", b=base))


def _chosen_date(profile: Profile, dates: Mapping[datetime.date, int]) -> datetime.date | None:
    if profile.date in ("today", "tomorrow"):
        return datetime.date.today() + datetime.timedelta(profile.date == "tomorrow")
    if isinstance(profile.date, str):
        return (min if profile.date == "earliest" else max)(dates, default=None)
    return profile.date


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


def by_date(rows: Rows, profile: Profile) -> None:
    """The date chosen is also the one that dated times of release count from."""
    choices = rows.log.choices
    groups = _by_date(rows, profile.date if isinstance(profile.date, datetime.date) else None)
    choices.dates = {date: len({row.number for row in group}) for date, group in groups.items()}
    if not groups:
        released = Counter(written_date(row.cells["ready"]) for row in rows.kept if "ready" in row.cells)
        choices.dates = dict(sorted((date, n) for date, n in released.items() if date))
    choices.date = _chosen_date(profile, choices.dates) or (next(iter(groups)) if len(groups) == 1 else None)
    if not groups:
        return

    def counted(dates: list[datetime.date]) -> Text:
        return Text(
            *(_counted({getattr(date_text(d), to): choices.dates[d] for d in dates}) for to in ("en", "pt"))
        )

    if choices.date not in groups:
        cause = Text.of(
            "{what}: {dates}. Choose one with --date",
            "{what}: {dates}. Escolha uma com --date",
            what=Text.of(
                "no order is for {d}; the dates are",
                "nenhum pedido é para {d}; as datas são",
                d=date_text(choices.date),
            )
            if choices.date
            else Text("the orders are for several dates", "os pedidos são de várias datas"),
            dates=counted(list(groups)),
        )
        choices.date = None
        return rows.refuse(cause, "date")
    if others := [date for date in groups if date != choices.date]:
        cause = Text.of(
            "only the orders for {date} were read. Left out: {others}",
            "só os pedidos para {date} foram lidos. Fora: {others}",
            date=date_text(choices.date),
            others=counted(others),
        )
        rows.note(cause, None, "date")
    for date in others:
        rows.leave_out(groups[date], Text.of("date {d}", "data {d}", d=date_text(date)))
