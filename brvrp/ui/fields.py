"""Widgets that edit the current settings. Each is told the setting's dotted path, such as `weights.idle`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import streamlit as st

from brvrp.text import Text, language, tr, typed_number
from brvrp.ui import state
from brvrp.ui.inputs import bound, number_box


@dataclass(frozen=True)
class Field:
    """A setting as the user meets it. The settings hold the value: a widget only shows it and changes it."""

    path: str
    label: Text
    help: Text

    @property
    def value(self) -> Any:
        """`None` if the setting, or the rule that it belongs to, is off."""
        steps = self.path.split(".")
        return reduce(lambda part, name: part and getattr(part, name), steps, state.current_settings())

    def number(self, least: float, most: float, optional: str = "") -> None:
        """Whole numbers if `least` is an int. `optional` lets it be left empty, and says what that means."""
        kind, value = type(least), self.value
        if value is not None:
            least, most = min(least, value), max(most, value)
        self._box(kind(least), most, value, self.set, empty=optional)

    def slider(self, stops: Sequence[float], unit: str = "", off: float = 0) -> None:
        """Greyed at `off` while the setting's rule is off. A value set elsewhere becomes one more stop.

        The stops have no thousands mark, as assets/drag.js reads them.
        """
        value = off if self.value is None else self.value
        scale = 100 if unit == "%" else 1
        written = {float(n): typed_number(scale * n) for n in sorted({*stops, value})}
        self._show(
            st.select_slider,
            float(value),
            self.set,
            options=list(written),
            format_func=lambda stop: f"{written.get(stop, stop)}{unit}",
            disabled=self.value is None,
        )

    def switch(self, on: Any = True, off: Any = False, disabled: bool = False) -> None:
        """A toggle between two values. Turned off and on again, it gives back what it had."""
        kept = f"ui.kept.{self.path}"
        if self.value not in (off, None):
            st.session_state[kept] = self.value
        chosen = st.session_state.get(kept, on)
        now = self.value not in (off, None)
        self._show(st.toggle, now, lambda flag: self.set(chosen if flag else off), disabled=disabled)

    def buttons(self, names: Mapping[str, object]) -> None:
        """One of a few values. With none lit, the settings are not a named kind."""
        self._show(
            st.segmented_control,
            self.value,
            lambda chosen: self.set(chosen) if chosen else None,
            options=list(names),
            format_func={key: str(name) for key, name in names.items()}.get,
            required=self.value is not None,
            width="stretch",
        )

    def several(self, names: Mapping[str, object]) -> None:
        """One or more of a few values."""
        self._show(
            st.pills,
            list(self.value),
            lambda chosen: self.set([name for name in names if name in chosen] or self.value),
            options=list(names),
            format_func={key: str(name) for key, name in names.items()}.get,
            selection_mode="multi",
        )

    def ends(self, low: float, high: float, *, percent: bool = False) -> None:
        """Two numbers: at the first generation, and at the last."""
        scale = 100.0 if percent else 1.0
        ends = (tr("start", "início"), tr("end", "fim"))
        for end, column in enumerate(st.columns(2, vertical_alignment="bottom")):
            with column:
                self._box(
                    float(low),
                    high,
                    round(scale * self.value[end], 10),
                    lambda typed, end=end: self.set(
                        [*self.value[:end], typed / scale, *self.value[end + 1 :]]
                    ),
                    suffix=f", {ends[end]}" + " (%)" * percent,
                )

    def set(self, value: Any) -> None:
        """Change the setting. LimMax and LimMin push each other along, so that they never cross."""
        settings, changes = state.current_settings(), {self.path: value}
        cut = settings.rules.cut_factor
        if cut and self.path.endswith("lim_max"):
            changes["lim_min"] = min(cut.lim_min, value)
        if cut and self.path.endswith("lim_min"):
            changes["lim_max"] = max(cut.lim_max, value)
        state.set_current_settings(settings.with_options(**changes))

    def _box(
        self,
        least: float,
        most: float,
        shown: Any,
        change: Callable[..., Any],
        suffix: str = "",
        empty: str = "",
    ) -> None:
        label, key = f"{self.label}{suffix}", f"setting.{self.path}{suffix}"
        number_box(label, least, most, shown, key=key, change=change, empty=empty, help=str(self.help))

    def _show(self, widget: Callable[..., Any], shown: Any, change: Callable[..., Any], **more: Any) -> None:
        given_as = "default" if widget in (st.segmented_control, st.pills) else "value"
        binding = bound(f"setting.{self.path}.{language()}", shown, change, given_as)
        widget(str(self.label), help=str(self.help), **binding, **more)
