"""What `capacity-planner app` serves: app.py, behind the checks on every request."""

import streamlit as st
from starlette.middleware import Middleware

from capacity_model.locations import APP
from capacity_model.ui.gate import Gate, opening_the_browser

app = st.App(APP, middleware=[Middleware(Gate)], lifespan=opening_the_browser)
