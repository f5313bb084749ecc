"""Numbers are typed and shown with the language's decimal mark."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from brvrp.text import read_number, speaking, typed_number


@pytest.mark.parametrize(
    ("text", "english", "portuguese"),
    [
        ("2,5", 2.5, 2.5),
        (" 2.5 ", 2.5, 2.5),
        ("0.845", 0.845, 0.845),
        ("1.250", 1.25, 1250),
        ("1.250,5", 1250.5, 1250.5),
        ("2,5,0", None, None),
        ("nan", None, None),
        (",", None, None),
    ],
)
def test_reading(text, english, portuguese):
    for language, expected in (("en", english), ("pt", portuguese)):
        with speaking(language):
            assert read_number(text) == expected


@pytest.mark.parametrize("language", ["en", "pt"])
def test_what_a_box_shows_reads_back(language):
    with speaking(language):
        numbers = [0, 100, 100.0, 1.125, 0.001, 12_500.5, 1e12]
        assert [read_number(typed_number(number)) for number in numbers] == numbers


def boxes():
    import streamlit as st

    from brvrp.text import speaking
    from brvrp.ui.inputs import number_box, refused

    with speaking("pt"):
        with st.form("form"):
            got = [
                number_box("km", 0.0, 30, 1.5, key="a.km"),
                number_box("n", 1, 9, 2, key="a.n", empty="any"),
            ]
            st.form_submit_button()
        st.session_state["got"] = *got, refused("a.")


@pytest.mark.parametrize(
    ("km", "count", "got"),
    [
        ("2,5", "3", (2.5, 3, False)),
        ("2,5", "", (2.5, None, False)),
        ("2,5", "2,5", (2.5, 2, True)),
        ("31", "3", (1.5, 3, True)),
        ("", "3", (1.5, 3, True)),
    ],
)
def test_a_box_takes_a_number_or_says_what_it_wants(km, count, got):
    app = AppTest.from_function(boxes, default_timeout=60).run()
    assert [box.value for box in app.text_input] == ["1,5", "2"]
    app.text_input[0].set_value(km)
    app.text_input[1].set_value(count)
    app.button[0].click().run()
    assert app.session_state["got"] == got
    assert any("Digite um número" in said.proto.body for said in app.get("html")) == got[-1]


def test_no_page_has_a_box_that_drops_the_comma():
    root = Path(__file__).parents[2]
    sources = [*root.glob("pages/*.py"), *root.glob("brvrp/ui/**/*.py")]
    assert sources and [path.name for path in sources if ".number_input(" in path.read_text("utf-8")] == []
