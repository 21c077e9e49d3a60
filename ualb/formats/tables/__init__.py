"""Task tables as engineers keep them: CSV, TSV, workbooks and JSON. docs/input-files.md lists the rules."""
