"""The attacks, one family to a file."""
