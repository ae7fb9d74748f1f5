"""What `random_models` builds its models from."""
