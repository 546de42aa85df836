"""Summaries of recent, fading or past stretches of a stream."""
