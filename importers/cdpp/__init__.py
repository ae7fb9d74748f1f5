"""Reads CD++ Cell-DEVS models."""
