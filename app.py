"""The dashboard. Start it with `brvrp app`, or `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":  # Streamlit runs this file to draw each page,
    from brvrp.ui.frame import show

    show()
else:  # and imports it once, for the server.
    from brvrp.ui import server

    app = st.App(
        __file__, middleware=server.middleware(), lifespan=server.lifespan, on_script_error=server.explain
    )
