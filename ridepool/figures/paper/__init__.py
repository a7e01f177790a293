"""The paper's figures, each in a module with its name."""
