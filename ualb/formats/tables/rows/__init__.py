"""From the rows of a table to tasks, their times and their arcs."""
