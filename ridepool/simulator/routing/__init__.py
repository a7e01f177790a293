"""Routes for bookings that are known ahead, by ruin and recreate.

Each try takes a few related bookings out of their routes, and puts each back where it costs least.
Unlike in `insertion`, a vehicle may wait for a rider, and a route covers the whole day.
"""
