"""Writes, filters and reads the traces of runs."""
