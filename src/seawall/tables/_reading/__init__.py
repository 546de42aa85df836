"""The one reader behind every command: files and pipes in, pieces of rows out."""
