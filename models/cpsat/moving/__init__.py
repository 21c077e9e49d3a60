"""Balances that move few tasks from today's line.

`homes` maps tasks to their stations today, both counted from 0. Empty stations stay in a balance, so that the others
keep their numbers.
"""
