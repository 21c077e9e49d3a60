"""Task tables as engineers keep them: CSV, TSV, workbooks and JSON. docs/input-files.md lists the rules.

Reading goes one way: bytes, `grid`, `layout`, `columns`, `rows`, then `task_table` and `instance`.
Every choice is reported, and a real doubt is put to the user.
"""
