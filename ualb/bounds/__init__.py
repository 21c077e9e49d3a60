"""Lower bounds, most with a certificate by which anyone can recheck them."""
