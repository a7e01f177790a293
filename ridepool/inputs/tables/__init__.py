"""Reading tables the way people save them: any encoding, separator, or spelling of values."""
