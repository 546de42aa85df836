"""Exact recovery of sparse and low-rank inputs, verified against anyone who sees the state."""
