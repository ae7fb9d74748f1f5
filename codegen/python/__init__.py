"""Translates scripts for the targets that emit Python."""
