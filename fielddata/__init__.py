"""Bytes to tidy tables: logger, weather and rig files."""
