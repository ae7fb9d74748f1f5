"""Compare, sweep, plot and debug: what is done with runs."""
