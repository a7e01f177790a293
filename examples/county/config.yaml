# Four designs for the dial-a-ride service of a made-up county, side by side.
# Run this with `./run county`, and open results/figures/report.html.

title: Four designs for a county's dial-a-ride

sizings:
  door_to_door: &today
    network: .  # edges.csv and nodes.csv
    demand: bookings.csv
    column: group=party
    zones: villages.csv  # names the places in the reports
    window: 07:00-19:00
    period: 2h
    dispatcher: balanced
    rebalance: true
    stop_time: 45s
    max_wait: 15min
    capacities: 6
    served_share: 95%
    cost_per_hour: €42
    cost_per_km: €0.30

  stops_with_a_walk:
    <<: *today
    stops: stops.csv
    max_walk: 800

  longer_wait:
    <<: *today
    max_wait: 30min

  smaller_area:  # without Far End
    <<: *today
    service_area: 9.91,49.95,10.08,50.06
