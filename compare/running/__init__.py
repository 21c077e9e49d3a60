"""Run methods: one run, in a process of its own, on this machine or a cluster."""
