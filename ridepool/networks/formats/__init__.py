"""One reader for each kind of street file. Each returns a `StreetMap`."""
