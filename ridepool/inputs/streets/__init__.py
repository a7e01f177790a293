"""Street files and graphs. Each reader gives a `StreetMap`, which is then cleaned."""
