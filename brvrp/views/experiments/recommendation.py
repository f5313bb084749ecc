"""A recommendation of limits, in words and tables."""

import math
from collections.abc import Iterator

import pandas as pd

from brvrp.runs.experiments.conclusions import Difference
from brvrp.runs.experiments.design import Design
from brvrp.runs.experiments.recommending import Advice, Recommendation, Verdict, unmet_km
from brvrp.runs.experiments.screening import NO_LIMITS, REFERENCES, STUDY, YOURS, total_runs
from brvrp.text import Text, number, tr
from brvrp.views import labels
from brvrp.views.experiments.report import Section
from brvrp.views.experiments.summary import ROLES, budget_text, days_text
from brvrp.views.labels import EFFECTS, limits_name

_CHALLENGER = Text("The best other values", "Melhores outros valores")
_MORE_AND_LESS = {
    "delivered": (
        Text("{n} more delivered", "{n} a mais entregues"),
        Text("{n} less delivered", "{n} a menos entregues"),
    ),
    "km": (Text("{n} more driving", "{n} a mais rodados"), Text("{n} less driving", "{n} a menos rodados")),
    "idle_km": (
        Text("{n} more idle volume × distance", "{n} a mais de volume ocioso × distância"),
        Text("{n} less idle volume × distance", "{n} a menos de volume ocioso × distância"),
    ),
    "extra_visits": (
        Text("{n} more extra visits", "{n} visitas extras a mais"),
        Text("{n} fewer extra visits", "{n} visitas extras a menos"),
    ),
}
_SOLVERS = {
    "hybrid": Text("the hybrid solver", "o solver híbrido"),
    "ga": Text("the genetic algorithm", "o algoritmo genético"),
    "mip": Text("the MIP", "o MIP"),
}


def values_text(found: Recommendation, label: str) -> str:
    return limits_name(found.tried[label], next(iter(found.screening.days.values())).unit_litres)


def role(label: str) -> str:
    """What a confirmed set of limits is called."""
    return str(ROLES[label] if label in REFERENCES else _CHALLENGER)


def headline(found: Recommendation, advice: Advice) -> str:
    """What to do, and on which days. Their names are users' text."""
    return f"{days_text(found.screening)}: {_what_to_do(found, advice)}"


def _what_to_do(found: Recommendation, advice: Advice) -> str:
    solver, values = _SOLVERS[found.settings.solver], values_text(found, advice.pick)
    if advice.verdict is Verdict.hurt:
        return tr(
            "Turn the limits off: {solver} does better without them here.",
            "Desligue os limites: aqui {solver} vai melhor sem eles.",
            solver=solver,
        )
    if advice.verdict is Verdict.do_not_help:
        return tr(
            "The limits do not help {solver} here.", "Aqui os limites não ajudam {solver}.", solver=solver
        )
    if advice.verdict is Verdict.trade_off:
        return tr(
            "No clear winner for {solver}: {values}, or no limits.",
            "Sem vencedor claro para {solver}: {values}, ou sem limites.",
            solver=solver,
            values=values,
        )
    if advice.pick == STUDY:
        return tr("Use the study's values: {values}.", "Use os valores do estudo: {values}.", values=values)
    if advice.pick == YOURS:
        return tr("Keep your values: {values}.", "Mantenha os seus valores: {values}.", values=values)
    return tr("Use {values}.", "Use {values}.", values=values)


def reason(found: Recommendation, advice: Advice) -> str:
    """Why, in a sentence or two."""
    if advice.verdict is Verdict.hurt:
        return tr(
            "No limits that were tried did better than none. Keep them only if your carriers ask for them.",
            "Nenhum limite testado foi melhor que ficar sem. Só os mantenha se as transportadoras pedirem.",
        )
    if advice.verdict is Verdict.do_not_help:
        avoids_it = found.settings.solver == "hybrid" and found.settings.weights.idle_km > 0
        why = tr(
            "It already keeps idle volume off long legs. ", "Ele já evita volume ocioso em trechos longos. "
        )
        return why * avoids_it + tr(
            "No values did clearly better than having no limits. Limits still keep near drops off far trips: "
            "if your carriers want that, use {values}.",
            "Nenhum valor foi claramente melhor que ficar sem limites. Os limites ainda tiram entregas "
            "próximas de viagens longas: se as transportadoras quiserem isso, use {values}.",
            values=values_text(found, advice.pick),
        )
    if advice.verdict is Verdict.trade_off:
        return _against(NO_LIMITS, advice.against[NO_LIMITS]) + _cancelled(advice.against[NO_LIMITS])
    sentences = [
        _against(other, advice.against[other]) for other in (NO_LIMITS, STUDY) if other in advice.against
    ]
    if advice.pick in REFERENCES:
        sentences.append(
            tr("No other values did clearly better.", "Nenhum outro valor foi claramente melhor.")
        )
    return " ".join(sentences)


def _against(other: str, differences: dict[str, Difference]) -> str:
    """Every clear difference: the gains, and then their price."""
    gains: list[str] = []
    losses: list[str] = []
    for key, one in differences.items():
        if one.clear:
            (gains if one.mean * EFFECTS[key].better > 0 else losses).append(_in_words(key, one))
    whom = (
        tr("Against no limits", "Frente a ficar sem limites")
        if other == NO_LIMITS
        else tr("Against the study's values", "Frente aos valores do estudo")
    )
    said = tr(", but ", ", mas ").join(", ".join(part) for part in (gains, losses) if part)
    return f"{whom}: {said or tr('any difference is only noise', 'qualquer diferença é só ruído')}."


def _cancelled(differences: dict[str, Difference]) -> str:
    """A figure that is not clear can still have a mean that is too large to ignore."""
    for key in ("delivered", "idle_km"):
        if not (one := differences[key]).clear:
            return tr(
                " The means also show {change}: that may be noise, but it would cancel the difference.",
                " As médias também mostram {change}: pode ser ruído, mas anularia a diferença.",
                change=_in_words(key, one),
            )
    return ""


def _in_words(key: str, difference: Difference) -> str:
    wording = _MORE_AND_LESS[key][difference.mean < 0]
    return tr(wording.en, wording.pt, n=_amount(key, difference, difference.mean))


def _amount(key: str, difference: Difference, amount: float, signed: bool = False) -> str:
    """`idle_km` as a share of the other side's, and the rest in their own units."""
    sign = ("−" if amount < 0 else "+") if signed else ""
    if key == "idle_km" and difference.those > 0:
        share = abs(amount) / difference.those
        return sign + labels.percent(share, int(share < 0.1))
    return sign + f"{number(abs(amount), int(abs(amount) < 10))} {EFFECTS[key].unit}".strip()


def differences_text(advice: Advice) -> pd.DataFrame:
    """The recommended limits against each of the others that were confirmed."""
    pick = role(advice.pick) if advice.pick in REFERENCES else tr("Recommended", "Recomendado")
    first = tr("{pick}, against", "{pick}, frente a", pick=pick)
    return pd.DataFrame(
        {first: role(other), **{str(EFFECTS[key].name): _cell(key, one) for key, one in figures.items()}}
        for other, figures in advice.against.items()
    )


def _cell(key: str, difference: Difference) -> str:
    margin = difference.high - difference.mean
    if math.isnan(margin):
        return tr("too few seeds", "poucas sementes")
    if margin < 1e-6 and not difference.clear:
        return tr("same", "igual")
    said = (
        _amount(key, difference, difference.mean, True) if difference.clear else tr("only noise", "só ruído")
    )
    return f"{said} (± {_amount(key, difference, margin)})"


def tried_text(found: Recommendation) -> pd.DataFrame:
    """Every set of limits with its means for a day, the best first."""
    points = found.points.sort_values("loss", kind="stable")
    names = [
        values_text(found, label) + (f" ({ROLES[label]})" if label in REFERENCES else "")
        for label in points.index
    ]
    means = {
        label.title: [number(mean, 2 * (key == "extra_visits")) for mean in points[key]]
        for key, label in EFFECTS.items()
    }
    seeds = {tr("Seeds", "Sementes"): list(map(number, points["seeds"]))}
    return pd.DataFrame({tr("Limits", "Limites"): names, **means, **seeds}, dtype=str)


def size_text(design: Design) -> str:
    """What a screening and its confirmation will do."""
    return tr(
        "{tried} sets of limits, {runs:,} short runs in all ({budget})",
        "{tried} conjuntos de limites, {runs:,} execuções curtas ao todo ({budget})",
        tried=len(design.variants),
        runs=total_runs(design),
        budget=budget_text(design),
    )


def method_note(found: Recommendation) -> str:
    design = found.screening.design
    return tr(
        "{size}. The best were run again on {fresh} fresh seeds, and only those runs decide. ± is a 95% "
        "interval: a smaller difference is only noise, and more minutes narrow it. A litre left behind "
        "counts as one litre of idle volume over {km:,.0f} km. Longer runs, or other days, may differ.",
        "{size}. Os melhores foram repetidos com {fresh} novas sementes, e só essas execuções decidem. ± é "
        "o intervalo de 95%: diferença menor é só ruído, e mais minutos o estreitam. Um litro não entregue "
        "conta como um litro de volume ocioso por {km:,.0f} km. Execuções mais longas, ou outros "
        "dias, podem dar outro resultado.",
        size=size_text(design),
        fresh=design.fresh_runs,
        km=unmet_km(found.settings.weights),
    )


def sections(found: Recommendation) -> Iterator[Section]:
    if not found.points.empty:
        yield Section(tr("Means for a day", "Médias por dia"), tried_text(found))
    if advice := found.advice:
        verdict = f"{headline(found, advice)}\n{reason(found, advice)}"
        yield Section(verdict, differences_text(advice), method_note(found))
