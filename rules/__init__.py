"""One folder for each bundled rule set."""
