"""Figures: one module each, one shared theme. They read the database and compute nothing."""
