"""Finds modelling mistakes without running a script."""
