"""Cases against today: a sentence each, a table and a chart."""

import math
from dataclasses import replace
from string import ascii_uppercase

import pandas as pd
import plotly.graph_objects as go

from brvrp.model import BRAZIL
from brvrp.runs.experiments.answers import LONGEST_LAWFUL_DAY, Answer, Verdict
from brvrp.runs.experiments.conclusions import DAYS_TO_GENERALISE, Difference
from brvrp.text import Text, tr
from brvrp.views import theme
from brvrp.views.experiments.cases import case_name, hours
from brvrp.views.experiments.measures import MISSING
from brvrp.views.labels import DELIVERED, FIGURES, Label

LABELS = {
    "delivered": DELIVERED,
    "cost_m3": Label(Text("Cost per m³", "Custo por m³"), unit="R$", decimals=2),
    "km_m3": Label(Text("Distance per m³", "Distância por m³"), unit="km", decimals=2),
    **{name: FIGURES[name] for name in ("unmet", "km", "idle")},
    **{name: replace(FIGURES[name], decimals=1) for name in ("trucks_used", "nights")},
}
_VERDICTS = {
    Verdict.better: Text("Better than today.", "Melhor que hoje."),
    Verdict.worse: Text("Worse than today.", "Pior que hoje."),
    Verdict.trade_off: Text(
        "It may trade litres against cost: no recommendation.",
        "Pode ser uma troca entre litros e custo: sem recomendação.",
    ),
    Verdict.noise: Text("Within the noise: no recommendation.", "Dentro do ruído: sem recomendação."),
    Verdict.too_few_runs: Text("Too few runs to tell.", "Poucas execuções para dizer."),
}
_LEFT_BEHIND = {
    True: Text("More is left behind.", "Fica mais por entregar."),
    False: Text("Less is left behind.", "Fica menos por entregar."),
    None: Text("What is left behind is within the noise.", "O que fica por entregar está dentro do ruído."),
}
"""In place of a verdict, where the demand differs."""


def letter(case: int) -> str:
    return ascii_uppercase[case - 1]


def name(answer: Answer, variant: int) -> str:
    """With the case's letter, if there are several."""
    said = case_name(answer.experiment.design.variants[variant])
    return f"{letter(variant)} · {said}" if variant and len(answer.cases) > 1 else said


def headline(answer: Answer) -> str:
    if not answer.experiment.complete:
        return tr(
            "Partial results: nothing is recommended until every run is done.",
            "Resultados parciais: nada é recomendado até que todas as execuções terminem.",
        )
    if names := [name(answer, case) for case in answer.recommended]:
        return tr(
            "Recommended, if the gain pays for the change: {names}.",
            "Recomendado, se o ganho pagar a mudança: {names}.",
            names=" | ".join(names),
        )
    verdicts = set(map(answer.verdict, answer.cases))
    same_demand = not any(map(answer.alters_demand, answer.cases))
    if verdicts == {Verdict.too_few_runs} or (verdicts == {Verdict.noise} and same_demand):
        return str(_VERDICTS[verdicts.pop()])
    return tr(
        "No recommendation: no decision tried is clearly better than today.",
        "Sem recomendação: nenhuma decisão testada é claramente melhor que hoje.",
    )


def sentence(answer: Answer, case: int) -> str:
    """The verdict, and the two figures that it rests on."""
    if (verdict := answer.verdict(case)) is Verdict.too_few_runs:
        return str(_VERDICTS[verdict])
    if answer.alters_demand(case):
        left = answer.difference(case, "unmet")
        said = str(_LEFT_BEHIND[left.mean > 0 if left.clear else None])
        return f"{said} {figures(answer, case, 'delivered', 'unmet', answer.price)}"
    said = f"{_VERDICTS[verdict]} {figures(answer, case, 'delivered', answer.price)}"
    if (minutes := answer.longer_day(case)) > LONGEST_LAWFUL_DAY:
        return said + tr(
            " A working day of {hours} is past the {most} that the law allows, so it is never recommended.",
            " Uma jornada de {hours} passa das {most} que a lei permite, e por isso nunca é recomendada.",
            hours=hours(minutes),
            most=hours(LONGEST_LAWFUL_DAY),
        )
    agreement = tr(
        " A working day over 11 h needs a collective agreement.",
        " Uma jornada de mais de 11 h exige acordo coletivo.",
    )
    return said + agreement * (minutes > (BRAZIL.max_day or 0))


def figures(answer: Answer, case: int, *measures: str) -> str:
    parts = (
        f"{str(LABELS[m].name).lower()} {_change(LABELS[m], answer.difference(case, m))}" for m in measures
    )
    return tr("On a mean day: {parts}.", "Em um dia médio: {parts}.", parts="; ".join(parts))


def _change(label: Label, one: Difference) -> str:
    """Such as `+12,000 L ± 4,000`, or `+900 L ± 4,000 (noise)`."""
    if math.isnan(one.mean):
        return MISSING
    mean, margin = label.write(one.mean, signed=True), one.high - one.mean
    if math.isnan(margin):
        return f"{mean} ± ?"
    if margin < 1e-6 and not one.clear:
        return tr("same", "igual")
    return f"{mean} ± {replace(label, unit='').write(margin)}" + tr(" (noise)", " (ruído)") * (not one.clear)


def table(answer: Answer) -> pd.DataFrame:
    """Today's means, and beside them each case's difference."""
    several, rows = len(answer.cases) > 1, []
    cases = [letter(case) if several else tr("Difference", "Diferença") for case in answer.cases]
    for measure in answer.measures:
        bare, today = replace(LABELS[measure], unit=""), answer.difference(0, measure).those
        changes = (_change(bare, answer.difference(case, measure)) for case in answer.cases)
        rows.append([LABELS[measure].title, MISSING if math.isnan(today) else bare.write(today), *changes])
    return pd.DataFrame(rows, columns=[tr("On a mean day", "Em um dia médio"), name(answer, 0), *cases])


def numbers(answer: Answer) -> pd.DataFrame:
    """`Answer.table` for a workbook."""
    rows = answer.table().reset_index()
    names = {answer.experiment.design.variants[case].label: name(answer, case) for case in answer.cases}
    columns = {
        tr("Case", "Caso"): rows["case"].map(names),
        tr("Figure", "Indicador"): [LABELS[measure].title for measure in rows["measure"]],
        tr("Today", "Hoje"): rows["today"],
        tr("With the change", "Com a mudança"): rows["then"],
        tr("Difference", "Diferença"): rows["difference"],
        tr("95% interval, from", "Intervalo de 95%, de"): rows["low"],
        tr("95% interval, to", "Intervalo de 95%, até"): rows["high"],
        tr("Beyond the noise", "Além do ruído"): rows["clear"].map(
            {True: tr("yes", "sim"), False: tr("no", "não")}
        ),
    }
    return pd.DataFrame(columns).round(2)


def method_note(answer: Answer) -> str:
    days = len(answer.experiment.labels)
    reach = (
        tr(
            "It covers how days differ and the search's chance.",
            "Ele cobre a variação entre dias e o acaso da busca.",
        )
        if days >= DAYS_TO_GENERALISE
        else tr(
            "With fewer than three days it says nothing of other days.",
            "Com menos de três dias, ele nada diz sobre outros dias.",
        )
    )
    cost = (
        tr(
            "Cost counts only the trucks that are used, not a base, a bay, overtime or a truck that stands.",
            "O custo conta só os caminhões usados, e não base, baia, horas extras ou caminhão parado.",
        )
        if answer.price == "cost_m3"
        else tr(
            "Not every truck has costs, so km per m³ stand in for the cost.",
            "Nem todo caminhão tem custos, por isso os km por m³ substituem o custo.",
        )
    )
    return tr(
        "Differences from today, on the same days and seeds, each day planned alone. ± is a 95% interval, "
        "widened for the number of cases. {reach} {cost}",
        "Diferenças frente a hoje, nos mesmos dias e sementes, com cada dia planejado à parte. ± é o "
        "intervalo de 95%, alargado pelo número de casos. {reach} {cost}",
        reach=reach,
        cost=cost,
    )


def chart(answer: Answer) -> go.Figure:
    """A panel for each figure: each case's difference and interval, about a line that stands for today."""
    cases, measures = list(answer.cases), answer.measures
    figure = theme.chart(height=100 + 36 * len(cases), showlegend=False, margin={"t": 30})
    titles = [LABELS[measure].title for measure in measures]
    figure.set_subplots(1, len(measures), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=0.03)
    for column, measure in enumerate(measures, 1):
        label, reach = LABELS[measure], 10.0 ** -LABELS[measure].decimals
        for case in cases:
            one = answer.difference(case, measure)
            better = 0 if answer.alters_demand(case) and measure != answer.price else label.better * one.mean
            tone = theme.INK if not better else theme.PRIMARY if better > 0 else theme.ALERT
            colour = tone if one.clear else theme.FAINT
            figure.add_scatter(
                x=[one.mean], y=[letter(case)], row=1, col=column, mode="markers", hoverinfo="text",
                marker={"color": colour, "size": 11, "symbol": "circle" if one.clear else "circle-open"},
                error_x={"array": [one.high - one.mean], "color": colour, "thickness": 2},
                text=f"{theme.plain(name(answer, case))}<br>{_change(label, one)}",
            )  # fmt: skip
            reach = max(reach, abs(one.mean), abs(one.low), abs(one.high))
        tick = float(f"{0.6 * reach:.0e}")
        figure.update_xaxes(
            range=[-1.1 * reach, 1.1 * reach], tickvals=[-tick, 0, tick], row=1, col=column,
            ticktext=[tr("−{n:,.9g}", "−{n:,.9g}", n=tick), "", tr("+{n:,.9g}", "+{n:,.9g}", n=tick)],
        )  # fmt: skip
    figure.update_xaxes(zeroline=True, zerolinecolor=theme.INK, tickangle=0, tickfont_size=12)
    figure.update_yaxes(range=[len(cases) - 0.5, -0.5], type="category", visible=len(cases) > 1)
    return figure.update_annotations(font_size=13)
