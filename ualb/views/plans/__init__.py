"""Several plans of one line as tables, a page or a workbook."""
