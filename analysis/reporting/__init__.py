"""Results as people read them: labels, charts, tables for a spreadsheet and the report."""
