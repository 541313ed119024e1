"""What the cases of a sample say about a result: its scatter, and where that comes from."""
