"""The design codes. `code` says what one is, and each has a package of its own."""
