# The study in ridepool.sqlite.gz. It has each kind of setting that the second release added.
title: The second release
sweeps:
  law:
    networks: ring_25
    fleet_sizes: {from: 2, to: 32, factor: 2}
    loads: 1.5
    capacities: [3, unlimited]
    requests: 2000
  steady:
    networks: town
    demand: [weights.csv, flows.csv]
    fleet_sizes: 4
    rates: 60
    capacities: 3
    requests: 500
    start: overload
    dispatcher: [detour, balanced]
    max_wait: 8min
    stop_time: 20s
    ride_factor: 1.6
    ride_slack: 2min
    measure_p_delay: true
  rule:
    networks: town
    fleet_sizes: 3
    rates: 40
    capacities: 4
    requests: 300
    dispatcher: rule.py:soonest
  listed_days:
    networks: town
    demand: trips.csv
    window: 07:00-10:00
    period: 1h
    replay: [false, true]
    fleet_schedule: schedule.csv
    capacities: 4
    dispatcher: balanced
    rebalance: true
    group_shares: [80, 20]
  one_day:
    networks: town
    demand: trips.csv
    days: tue
    replay: true
    speed_factor: 0.8
    fleet_sizes: 3
    dispatcher: balanced
  profile:
    networks: town
    rates: 30
    window: 07:00-10:00
    period: 1h
    day_profile: shares.csv
    speed_factor: speeds.csv
    fleet_sizes: 4
    capacities: 4
    dispatcher: [no-delay, balanced]
    stop_time: 30s
sizings:
  day:
    network: town
    demand: trips.csv
    window: 07:00-10:00
    period: 1h
    capacities: [4]
    dispatcher: balanced
    served_share: 95%
    shortest_shift: 2h
    cost_per_hour: 30
    cost_per_km: 0.5
    requests: 300
