"""A dispatch rule that a user brings as a Python function."""
