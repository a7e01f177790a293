from itertools import islice, pairwise

import pytest

from ridepool.figures.paper.pooling_scene import DESTINATIONS, ORIGINS, RIDERS, SEATS, pooling_scene
from ridepool.figures.paper.request_scene import request_scene, request_scenes


def most_on_board(service):
    rides = list(zip(service.vehicles, service.pickups, service.dropoffs, strict=True))
    return max(
        sum(other == vehicle and start <= time < end for other, start, end in rides)
        for vehicle, time, _ in rides
    )


def test_the_pooling_scene_shows_what_its_caption_says():
    scene = pooling_scene()
    streets = set(zip(scene.network.tails, scene.network.heads, strict=True))
    for service in (scene.alone, scene.pooled, scene.limited):
        assert all(street in streets for route in service.routes for street in pairwise(route))
        rides = map(service.ride, range(RIDERS))
        assert [(ride[0], ride[-1]) for ride in rides] == list(
            zip(ORIGINS, DESTINATIONS, strict=True)
        )
    assert scene.alone.vehicles == list(range(RIDERS))
    assert scene.pooled.distance < scene.limited.distance < scene.alone.distance
    assert most_on_board(scene.pooled) > most_on_board(scene.limited) == SEATS
    assert sorted(scene.delays > 0) == [False] * (RIDERS - 1) + [True]


def test_the_offers_in_a_request_scene_agree_with_the_kernel():
    for scene in islice(request_scenes(), 100):
        vehicles = scene.vehicles
        [assigned] = vehicles["arrival"][vehicles["role"] == "assigned"]
        assert assigned == vehicles["arrival"].min() == pytest.approx(scene.arrival)
        assert (vehicles["arrival_with_unlimited_seats"] <= vehicles["arrival"]).all()
        assert vehicles[["x", "y"]].stack().between(0, 9).all()


def test_the_chosen_request_meets_vehicles_in_each_role():
    assert {"assigned", "full", "committed", "far"} <= set(request_scene().vehicles["role"])
