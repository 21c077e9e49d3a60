"""The station search: our own exact method. docs/search.md gives the overview."""
