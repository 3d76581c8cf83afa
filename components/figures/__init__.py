"""Figures as pure functions that return Plotly's plain dictionaries, or SVG."""
