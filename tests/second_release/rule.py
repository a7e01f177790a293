def soonest(request, offers):
    return min(offers, key=lambda offer: offer.dropoff_time)
