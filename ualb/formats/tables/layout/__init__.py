"""From sheets to one table with a row per task, and the lists of arcs that go with it."""
