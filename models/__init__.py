"""Example models and the block libraries."""
