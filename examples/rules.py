"""Two dispatch rules, as in `--dispatcher examples/rules.py:least_driving`. See docs/rules.md."""


def least_driving(request, offers):
    """The rule of the detour dispatcher."""
    return min(offers, key=lambda offer: offer.added_driving)


def least_riders_time(request, offers):
    def cost(offer):
        return offer.dropoff_time - request.time + offer.delay_to_others

    return min(offers, key=cost)
