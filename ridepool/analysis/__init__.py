"""Scaling laws from simulated results: tables in, tables out."""
