"""Prints the typed form as C++, and builds and runs the result."""
