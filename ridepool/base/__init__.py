"""What every layer uses: errors, parsers of values, digests and whole files."""
