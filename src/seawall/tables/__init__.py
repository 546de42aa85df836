"""Files in, profiles out."""
