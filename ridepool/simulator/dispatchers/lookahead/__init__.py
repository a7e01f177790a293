"""A service that plans the bookings that it knows of, and fits later ones in."""
