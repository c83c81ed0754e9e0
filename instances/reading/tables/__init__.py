"""Tables from CSV, XLSX and DataFrames, read in three steps: `cells`, `roles` and `instance`."""
