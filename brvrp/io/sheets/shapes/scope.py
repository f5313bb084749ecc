"""The base and the date to plan, where an export holds the orders of several."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping

from brvrp.io.sheets.dates import DAYS_FROM_1900_TO_1904, as_date, date_text, month_comes_first
from brvrp.io.sheets.log import counted_names
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes.blocks import base_in, date_in
from brvrp.io.sheets.shapes.rows import Row, Rows, Surroundings
from brvrp.io.sheets.times import is_time, written_date
from brvrp.io.sheets.words import fold, is_error
from brvrp.text import Text

MOST_DAYS_PAST = 7
MOST_DAYS_AHEAD = 60

_BASE_WORDS = re.compile(r"\b(?:base|terminal|centro|filial|deposito|depot|plant|de|do|da|of)\b")


def same_base(one: str, other: str) -> bool:
    """`Betim` is `Base de Betim` and `1100 - BETIM`."""
    first, second = (
        {w.lstrip("0") for w in _BASE_WORDS.sub("", fold(text)).split()} for text in (one, other)
    )
    return bool(first and second) and (first <= second or second <= first)


def _title(rows: Rows, key: str) -> str:
    return rows.header.labels[rows.header.places[key]] if key in rows.header.places else "…"


def by_base(rows: Rows, around: Surroundings) -> None:
    bases, wanted = (
        rows.grouped(
            lambda row: "" if is_error(name := row.text("base")) else (name or base_in(row.caption))[:200]
        ),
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
            bases=counted_names(choices.bases),
            title=_title(rows, "base"),
        )
        return rows.refuse(cause, "base")
    choices.base = (ours or list(bases))[0]
    if others := {base: n for base, n in choices.bases.items() if base != choices.base}:
        cause = Text.of(
            "only the orders of {base} were read. Left out: {others}",
            "só os pedidos de {base} foram lidos. Fora: {others}",
            base=choices.base,
            others=counted_names(others),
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
    rows.leave_out_each({Text.of("base '{b}'", "base '{b}'", b=base): bases[base] for base in others})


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


def by_date(rows: Rows, profile: Profile) -> None:
    """The date chosen is also the one that dated times of release count from."""
    choices = rows.log.choices
    _count_from_1900(rows)
    groups = _by_date(rows, profile.date if isinstance(profile.date, datetime.date) else None)
    choices.dates = {date: len({row.number for row in group}) for date, group in groups.items()}
    released = Counter(
        written_date(row.cells.get("ready_date", row.cells.get("ready", ""))) for row in rows.kept
    )
    if not groups:
        choices.dates = dict(sorted((date, n) for date, n in released.items() if date))
    choices.date = _chosen_date(profile, choices.dates) or (next(iter(groups)) if len(groups) == 1 else None)
    # An order is not released after its delivery, so such a column holds the date of ordering.
    contradicted = (
        not profile.date and choices.date and any(date and date > choices.date for date in released)
    )
    rows.day = None if contradicted else choices.date
    _add_dates_of_release(rows)
    if not groups:
        return

    def counted(dates: list[datetime.date]) -> Text:
        return Text(
            *(
                counted_names({getattr(date_text(d), to): choices.dates[d] for d in dates})
                for to in ("en", "pt")
            )
        )

    if choices.date not in groups:
        cause = Text.of(
            '{what}: {dates}. Choose one with --date, or plan them all with --column "{title}="',
            '{what}: {dates}. Escolha uma com --date, ou planeje todas com --column "{title}="',
            title=_title(rows, "date"),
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
    if not isinstance(profile.date, datetime.date) and (doubt := unlikely(choices.date)):
        rows.note(doubt, None, "date")
        rows.log.questions.append(doubt)
    if others := [date for date in groups if date != choices.date]:
        cause = Text.of(
            "only the orders for {date} were read. Left out: {others}",
            "só os pedidos para {date} foram lidos. Fora: {others}",
            date=date_text(choices.date),
            others=counted(others),
        )
        rows.note(cause, None, "date")
    rows.leave_out_each({Text.of("date {d}", "data {d}", d=date_text(date)): groups[date] for date in others})
