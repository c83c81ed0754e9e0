"""Step 2, cells to roles: a `Table` knows its header and what each column is for; `Values` reads them."""
