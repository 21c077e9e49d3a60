"""One run: choose a method, ask it the question, and judge its answer."""
