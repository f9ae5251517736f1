"""The dashboard. Start it with `capacity-planner` or `streamlit run app.py`."""

from capacity_model.ui.shell.navigation import show_menu

show_menu().run()
