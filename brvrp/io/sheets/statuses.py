"""What the usual words for the state of an order or a truck mean for today's plan."""

import re
from functools import lru_cache

from brvrp.io.sheets.words import as_flag, fold

_STOPPED = (
    r"cancel\w*|canc|bloq\w*|block\w*|recus\w*|rejei\w*|reject\w*|reprovad\w*|negad[oa]s?|denied|suspen\w*"
    r"|estorn\w*|exclui\w*|eliminad\w*|anulad\w*|deleted|void\w*|devolvid\w*|retid[oa]s?|hold|inativ[oa]s?"
    r"|inactive|entregues?|delivered|encerrad[oa]s?|concluid[oa]s?|finalizad[oa]s?|completed|atendid[oa]s?"
    r"|orcamentos?|cotacao|rascunho|draft|adiad[oa]s?|postponed"
    r"|manutencao|manut|oficina|quebrad[oa]s?|parad[oa]s?|indisponive\w*|baixad[oa]s?|sinistr\w*|avariad\w*"
    r"|conserto|reparo|revisao|folga|ferias|afastad[oa]s?|desativad[oa]s?|inoperante|workshop|maintenance"
    r"|repair|broken|unavailable|off"
)
_GOING = (
    r"liberad[oa]s?|aprovad[oa]s?|confirmad[oa]s?|autorizad[oa]s?|ativ[oa]s?|disponive\w*|released|approved"
    r"|confirmed|active|available"
)
_AWAITED = (
    r"(?:aguardando|aguarda|pendente|analise|sem|awaiting|pending)(?: de)? "
    r"(?:credito|aprovacao|liberacao|pagamento|motorista|credit|approval|release|payment|driver)"
    r"|fora de (?:operacao|servico)|out of service"
)
_NOT = r"(?:nao|not|sem|no|parcial|parcialmente|partly|partially) "
_OFF = re.compile(rf"\b(?:{_STOPPED}|{_AWAITED}|{_NOT}(?:{_GOING}))\b")
_DENIED = re.compile(rf"\b{_NOT}(?:{_STOPPED})\b|\b(?:entregue|atendido) (?:parcial\w*|em parte)")
_ON = re.compile(
    rf"\b(?:{_GOING}|pendentes?|abert[oa]s?|faturad[oa]s?|programad[oa]s?|pending|open|invoiced)\b"
)
_TITLE = re.compile(r"\b(?:status|situacao|sit)\b")
_OTHER_STATUS = re.compile(r"\b(?:tribut\w*|trib|fiscal|icms|cadastral|data|date|dt|hora|time)\b")
_STOPPING_TITLE = re.compile(
    r"(?:motivo (?:d[aeo] )?|pedido |reason for )?(?:cancel\w*|bloq\w*|block(?:ed)?|recusa\w*|rejei\w*|rejection)"
    r"(?: (?:de |por )?(?:credito|remessa|entrega|fornecimento))?|(?:delivery|credit) block"
    r"|(?:em )?manutencao|inativo|entregue|delivered"
)


def is_status_title(title: str) -> bool:
    """`Situação do pedido`, or a title such as `Cancelado` over a yes or a no."""
    words = fold(title)
    return bool(
        _STOPPING_TITLE.fullmatch(words) or (_TITLE.search(words) and not _OTHER_STATUS.search(words))
    )


def stops(text: str) -> bool:
    """Whether these words say that an order is not to be delivered, or that a truck is off the road."""
    return bool(_OFF.search(_DENIED.sub("", fold(text[:200]))))


def is_status(text: str) -> bool:
    return stops(text) or bool(_ON.search(fold(text[:200])))


@lru_cache(maxsize=4096)
def status_of(title: str, text: str) -> tuple[str, bool]:
    """A cell's status as it is shown and remembered, and whether its rows are kept unless the user says."""
    flag = as_flag(text)
    if _STOPPING_TITLE.fullmatch(fold(title)):
        clear = (
            flag is False or not text.strip("0") or bool(_DENIED.search(fold(text)) or _ON.search(fold(text)))
        )
        return f"{title}: {text}", clear and not stops(text)
    if flag is not None and not _TITLE.search(fold(title)):
        return f"{title}: {text}", flag
    return text, not stops(text)
