"""Reads, checks and writes models."""
