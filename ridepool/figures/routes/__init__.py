"""The page that presents the routes for a list of bookings."""
