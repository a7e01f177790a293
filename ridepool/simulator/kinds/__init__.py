"""The kinds of run. Each has its own requests, warm-up and accounts."""
