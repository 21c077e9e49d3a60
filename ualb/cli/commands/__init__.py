"""One module per command. Each reads its options, calls one function and shows the result."""
