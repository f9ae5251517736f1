"""A plant as tables that a planner edits, with no Streamlit in them."""
