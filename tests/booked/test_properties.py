from tests.booked import properties


def test_routes_keep_every_limit():
    properties.routes_keep_every_limit()


def test_simulated_days_keep_every_limit():
    properties.simulated_days_keep_every_limit()


def test_routes_keep_to_their_vehicles():
    properties.routes_keep_to_their_vehicles()


def test_simulated_days_keep_to_their_vehicles():
    properties.simulated_days_keep_to_their_vehicles()
