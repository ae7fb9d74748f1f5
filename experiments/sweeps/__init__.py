"""Many runs of one model: over a grid of parameter values and a range of seeds."""
