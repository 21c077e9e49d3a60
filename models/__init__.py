"""Exact methods: the integer program in PuLP, CP-SAT, and the station search."""
