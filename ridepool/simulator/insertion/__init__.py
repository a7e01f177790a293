"""Fitting a request into a vehicle's plan, within the promises to all its riders."""
