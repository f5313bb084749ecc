"""What the usual words for the state of an order or a truck mean for today's plan."""

import re
from functools import lru_cache

from brvrp.io.sheets.times import as_date
from brvrp.io.sheets.words import as_flag, fold

_STOPPED = r"cancel\w*|canc|bloq\w*|block\w*|suspen\w*|inativ[oa]s?|inactive|exclui\w*|deleted|retid[oa]s?"
_SHIPPED = (
    r"(?:fatur|carreg|baix|retir|embarc|despach|colet)ad[oa]s?|expedid[oa]s?|transito"
    r"|em (?:rota|viagem|entrega|transporte)|a caminho|saiu(?: para entrega)?|(?:nf|nfe|nf e|nota) emitida"
    r"|invoiced|billed|shipped|dispatched|loaded|collected|picked up|transit|en route"
)
"""Fuel that has left the base."""
_STOPPED_IN = {
    "orders": rf"{_SHIPPED}|recus\w*|rejei\w*|reject\w*|reprovad\w*|negad[oa]s?|denied|estorn\w*"
    r"|eliminad\w*|anulad\w*"
    r"|void\w*|devolvid\w*|(?:on )?hold|entregues?|delivered|encerrad[oa]s?|concluid[oa]s?|finalizad[oa]s?"
    r"|completed|atendid[oa]s?|orcamentos?|cotacao|rascunho|draft|adiad[oa]s?|postponed|desist\w*",
    "trucks": r"manutencao|manut|oficina|quebrad[oa]s?|parad[oa]s?|indisponive\w*|baixad[oa]s?|vendid[oa]s?"
    r"|sinistr\w*|avariad\w*|conserto|reparo|revisao|folga|ferias|afastad[oa]s?|desativad[oa]s?|inoperante"
    r"|workshop|maintenance|repair|broken(?: down)?|unavailable|sold|off|fora de (?:operacao|servico)"
    r"|out of service",
}
_GOING = (
    r"liberad[oa]s?|aprovad[oa]s?|confirmad[oa]s?|autorizad[oa]s?|ativ[oa]s?|disponive\w*|released|approved"
    r"|confirmed|active|available"
)
_AWAITED = (
    r"(?:aguardando|aguarda|pendente|analise|sem|awaiting|pending)(?: de)? "
    r"(?:credito|aprovacao|liberacao|pagamento|motorista|credit|approval|release|payment|driver)"
)
_NOT = r"(?:nao|not|sem|no|parcial|parcialmente|partly|partially) "
_PARTLY = re.compile(r"\b(?:parc|parcial\w*|em parte|partly|partial\w*)\b")
_FORBIDDEN = r"(?:nao|not) (?:entregar|carregar|enviar|programar|usar|deliver|load|ship|use)"
_OFF = {
    table: re.compile(rf"\b(?:{_STOPPED}|{words}|{_AWAITED}|{_FORBIDDEN}|{_NOT}(?:{_GOING}))\b")
    for table, words in _STOPPED_IN.items()
}
_DENIED = re.compile(
    rf"\b{_NOT}(?:{_STOPPED}|{_STOPPED_IN['orders']})\b"
    rf"|\b(?:entregue|atendido|{_SHIPPED}) (?:parc\w*|em parte)"
    rf"|\b(?:(?:a|para) ser(?:em)?|to be) (?:entregues?|atendid[oa]s?|delivered|{_SHIPPED})"
)
_ON = re.compile(rf"\b(?:{_GOING}|pendentes?|abert[oa]s?|programad[oa]s?|pending|open)\b")
_ALSO_ON = re.compile(
    r"(?:em |in )?(?:ok|normal|nov[oa]|new|urgente?|agendad[oa]|scheduled|planned|desbloquead[oa]|unblocked"
    r"|livre|free|operacao|operando|operacional|service|carteira|dia|pago|paid|pronto|ready|sem restricao"
    r"|(?:a|para|aguardando) (?:faturar|faturamento|entregar|entrega|carregar|carregamento|programar"
    r"|programacao|expedir|expedicao))"
)
"""Words that keep a row, but are too common to show that a column holds statuses."""
_LEAD = re.compile(r"^(?:em|na|no|in|pedidos?|order|credito) ")
_TITLE = re.compile(r"\b(?:status|situacao|sit)\b")
_OTHER_STATUS = re.compile(r"\b(?:tribut\w*|trib|fiscal|icms|cadastral|data|date|dt|hora|time)\b")
_STOPPING_TITLE = re.compile(
    r"(?:(?:motivo|data|dt) (?:d[aeo] )?|pedido |reason for )?"
    r"(?:cancel\w*|bloq\w*|block(?:ed)?|recusa\w*|rejei\w*|rejection)"
    r"(?: (?:de |por )?(?:credito|remessa|entrega|fornecimento|em))?|(?:delivery|credit) block"
    rf"|(?:em )?manutencao|inativo|(?:ja )?(?:entregue|delivered|(?:em |in )?(?:{_SHIPPED}))"
)
_TERMS = re.compile(r"\b(?:cond\w*|pagamento|pagto|pgto|cobranca|prazo|forma|modalidade|payment|terms)\b")


def is_status_title(title: str) -> bool:
    """`Situação do pedido`, or a title such as `Cancelado` over a yes or a no."""
    words = fold(title)
    return bool(
        _STOPPING_TITLE.fullmatch(words) or (_TITLE.search(words) and not _OTHER_STATUS.search(words))
    )


def names_terms(title: str) -> bool:
    """Under `Condição de pagamento`, `Faturado` means on credit."""
    return bool(_TERMS.search(fold(title)))


def says_partly(text: str) -> bool:
    return bool(_PARTLY.search(fold(text[:200])))


def stops(text: str, table: str) -> bool:
    """Whether these words say that an order is not to be delivered, or that a truck is off the road."""
    return bool(_OFF.get(table, _OFF["orders"]).search(_DENIED.sub("", fold(text[:200]))))


def mentions_status(text: str, table: str) -> bool:
    return stops(text, table) or bool(_ON.search(fold(text[:200])))


def is_status(text: str, table: str) -> bool:
    """Whether it is a status and little else, whatever its column is called."""
    words = _LEAD.sub("", fold(text[:200]))
    found = _OFF.get(table, _OFF["orders"]).match(words) or _ON.match(words)
    return bool(found and len(words.split()) < 4 and not re.match(r"\w+r\b", words))  # a verb only asks


@lru_cache(maxsize=4096)
def status_of(title: str, text: str, table: str) -> tuple[str, bool | None]:
    """A cell's status as it is shown and remembered, and whether its rows are kept. `None` is not known."""
    flag, words = as_flag(text), fold(text)
    if says_partly(text) and not stops(text, table):
        return text, None
    if _STOPPING_TITLE.fullmatch(fold(title)):
        if as_date(text):  # for a truck, that of its last or its next service
            return f"{title}: X", table == "trucks"
        clear = flag is False or not words.strip("0 ") or _DENIED.search(words) or _ON.search(words)
        return f"{title}: {text}", bool(clear or words in ("ok", "em dia")) and not stops(text, table)
    if flag is not None and not _TITLE.search(fold(title)):
        return f"{title}: {text}", flag
    if stops(text, table):
        return text, False
    return text, bool(_ON.search(words) or _ALSO_ON.fullmatch(words) or _DENIED.search(words)) or None
