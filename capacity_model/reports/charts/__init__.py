"""Plotly figures of plans."""
