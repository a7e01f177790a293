"""Queueing theory and path counting: numbers in, numbers out."""
