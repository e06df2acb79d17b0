"""Tables of any origin: first cells, then typed columns, then networks."""
