"""From bytes to lines and cells, and how units, names and time stamps are spelt."""
