"""Demand files. Each reader gives a `Table`, whose rows are then put on the streets."""
