"""Networks, demand and travel times: the place that a fleet serves."""
