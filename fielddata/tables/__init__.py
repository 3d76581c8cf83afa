"""From lines to a table with named columns."""
