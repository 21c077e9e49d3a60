"""What helps an engineer decide: why nothing fits, what each restriction costs, and which tasks to move."""
