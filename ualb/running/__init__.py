"""What rate a balance makes when the line runs, and the launch order that stops it least."""
