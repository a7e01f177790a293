"""Where and when requests arise."""
