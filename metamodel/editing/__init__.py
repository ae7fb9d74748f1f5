"""Changes a model by changing only the text concerned."""
