"""Step 1, bytes to cells: every kind of table becomes a `Grid`."""
