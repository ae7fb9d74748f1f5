"""Pictures of traces and sweeps, with one module for each kind of plot."""
