"""Users' text, kept as text where Streamlit would read Markdown."""

import re
from collections.abc import Iterable

import streamlit as st

from brvrp.model import Fault, InputError
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.text import tr

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes emoji, icons, links and arrows after Markdown has undone the escapes.
_STILL_ACTIVE = re.compile(r":(?=[\w+/-]+:|//)|www(?=\.)|@|[<>~-](?=[>=-])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def md(text: object) -> str:
    """Text made literal for a label, caption, help, toast or message, or the options of a radio or pills.

    A select box's options, a data frame's cells and `st.text` are literal already.
    """
    one_line = _STILL_ACTIVE.sub(rf"\g<0>{_WORD_JOINER}", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", one_line)


def show_faults(faults: InputError | Iterable[Fault | object], *, warning: bool = False) -> None:
    """List an error's faults, or any messages, in a box that scrolls when they are many."""
    found = list(faults.faults if isinstance(faults, InputError) else faults)
    lines = [md(fault) for fault in found[:MOST_FAULTS_SHOWN]]
    if not lines:
        return
    if more := len(found) - len(lines):
        lines.append(tr("… and {more:,} more", "… e mais {more:,}", more=more))
    if _is_sentence(found):
        lines[0] = lines[0][:1].upper() + lines[0][1:]
    body = lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines)
    with st.container(height=280 if len(lines) > 9 else "content", border=False):
        if warning:
            st.warning(body, icon=":material/warning:")
        else:
            st.error(body, icon=":material/error:")


def _is_sentence(found: list[object]) -> bool:
    """Whether this is one fault that starts with our words, and not with a file's or a field's name."""
    return len(found) == 1 and isinstance(found[0], Fault) and not found[0].place
