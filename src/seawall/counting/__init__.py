"""Distinct counts, quantiles and heavy hitters."""
