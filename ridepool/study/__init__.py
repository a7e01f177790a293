"""A study: its config, its settings, what is still missing, and the steps of the workflow."""
