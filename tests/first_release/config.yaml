# The study in ridepool.sqlite.gz. It uses every key of the first release.
title: The first release
sweeps:
  paper:
    networks: [ring_25, torus_25]
    fleet_sizes: {from: 4, to: 16, factor: 2}
    loads: [1.5, 3]
    capacities: [3, unlimited]
    only_below_capacity: true
    requests: 2000
    requests_per_vehicle: 200
    replications: 2
  series:
    networks: ring_25
    fleet_sizes: 5
    rates: 0.06
    capacities: 2
    start: steps
    time_series: true
    requests: 100
    seed: 7
  town: &town
    networks: town
    demand: trips.csv
    length_unit: m
    time_unit: s
    speed_unit: km/h
    default_speed: 25
    crs: EPSG:32632
    stops: demand
    max_snap: 300
    window: 07:00-09:00
    date_order: dmy
    decimal: .
    encoding: utf-8
    fleet_sizes: [2, 4]
    capacities: 4
    requests: 1000
    dispatcher: detour
    max_wait: 5min
    arrival_factor: 1.4
    arrival_slack: 6min
    stop_time: 20
    rebalance: true
    group_shares: [80, 20]
  replay:
    networks: town
    demand: trips.csv
    length_unit: m
    date_order: dmy
    replay: true
    fleet_sizes: 3
required_fleets:
  search:
    networks: ring_25
    offered_loads: 6
    capacities: 4
    efficiency: 0.5
    arrivals: regular
    requests: 2000
sizings:
  plan:
    network: town
    length_unit: m
    rate: 90
    capacities: [4]
    dispatcher: detour
    served_share: 90%
    efficiency: 0.3
    mean_wait: 5min
    p95_wait: 10min
    confidence: 0.9
    max_fleet: 200
    requests: 1000
