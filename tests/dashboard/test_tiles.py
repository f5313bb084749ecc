from urllib.parse import quote

from streamlit.testing.v1 import AppTest


def switch_and_source():
    import streamlit as st

    from brvrp.ui import frame
    from brvrp.views.geography import tile_source

    frame._tiles_switch()
    frame._remember()
    st.session_state["source"] = tile_source()


def test_the_street_map_is_off_until_a_reader_turns_it_on_and_only_for_that_reader(monkeypatch):
    monkeypatch.delenv("BRVRP_TILES")
    app = AppTest.from_function(switch_and_source, default_timeout=60).run()
    assert (app.toggle[0].value, app.session_state["source"]) == (False, None)
    app.toggle[0].set_value(True).run()
    assert "openstreetmap" in app.session_state["source"]["address"]
    assert quote('"tiles": true') in app.get("html")[0].proto.body
    assert AppTest.from_function(switch_and_source).run().session_state["source"] is None


def test_with_tiles_forbidden_there_is_no_switch():
    assert not AppTest.from_function(switch_and_source, default_timeout=60).run().toggle
