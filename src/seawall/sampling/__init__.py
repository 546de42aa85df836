"""Samples that stay representative when the input reacts to them."""
