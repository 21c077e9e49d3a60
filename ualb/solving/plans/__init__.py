"""Several balances of one line, each the best for its own case, with few moves between neighbours."""
