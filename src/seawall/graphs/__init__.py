"""Summaries of a graph whose edges arrive one by one."""
