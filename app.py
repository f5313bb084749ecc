"""The dashboard. Start it with `brvrp app`, or `streamlit run app.py`."""

from brvrp.ui.frame import show

show()
