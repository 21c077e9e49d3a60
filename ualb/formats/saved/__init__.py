"""Read a saved balance: a JSON result, or a sheet with one row per task that the user may have edited."""
