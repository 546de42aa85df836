"""The problems that come with seawall, one family to a file."""
