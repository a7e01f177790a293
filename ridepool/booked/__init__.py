"""Routing a list of bookings that is known in full."""
