"""Summaries of a matrix whose rows arrive one by one."""
