# Does the paper's law, E_θ(B) ≈ E_∞((1 − p_delay) B), carry over to other demand, dispatchers,
# streets and limits, and to the longest delays? When does pooling save distance? Run this with
# `./run beyond`. docs/beyond.md gives the answers.

title: Beyond the paper (map data © OpenStreetMap contributors)

sweeps:
  demand:  # the paper's dispatcher
    <<: &common
      fleet_sizes: [7, 10, 14, 20, 28, 40, 56, 80, 112, 160]
      loads: [1.5, 3]
      capacities: [3, 4, 6, 8, unlimited]
      only_below_capacity: true
      replications: 4
    networks: grid_25
    # In uneven.csv, a node's weight halves with each street from the centre.
    # In one-way.csv, all trips go from the two columns on one side to the two on the other.
    demand: [uniform, uneven.csv, one-way.csv]
    requests_per_vehicle: 500
    requests: 30000

  insertion:
    <<: *common
    networks: grid_25
    demand: [uniform, one-way.csv]
    dispatcher: &insertion [detour, balanced]
    measure_p_delay: true
    rebalance: true
    requests: 8000
    fleet_sizes: [7, 10, 14, 20, 28, 40, 56, 80, 112]  # in larger ones, detour's plans get too long
    capacities: [3, 4, 6, 8, 16, unlimited]

  groups:
    <<: *common
    networks: grid_25
    dispatcher: *insertion
    measure_p_delay: true
    rebalance: true
    requests: 8000
    group_shares: [60, 30, 10]  # of requests for one, two and three seats
    loads: [1, 2]               # a load counts requests, which take 1.5 seats each here

  helsinki:
    <<: *common
    networks: ../helsinki/Helsinki.osm.pbf
    dispatcher: [no-delay, detour, balanced]
    measure_p_delay: true
    rebalance: true
    fleet_sizes: [14, 20, 28, 40, 56, 80, 112, 160, 224]
    loads: [1.5, 2.5]
    capacities: [3, 4, 6, unlimited]
    requests_per_vehicle: 100
    requests: 16000

  sizes:  # these three are compared with the unlimited fleets of `demand`
    <<: &limits
      networks: grid_25
      fleet_sizes: [14, 20, 28, 40, 56, 80, 112, 160]
      loads: [1.5, 3]
      replications: 4
      requests_per_vehicle: 500
      requests: 30000
    capacity_shares: ["2=50,6=50", "1=75,12=25"]  # of the vehicles, by their seats

  parties:
    <<: *limits
    group_shares: [[50, 50], [60, 20, 10, 10]]
    capacities: [4, 6, 8, 12]

  private:
    <<: *limits
    private_share: [2%, 5%, 15%]

  distance:  # with loads on both sides of 1, a sweep gets a plot of the distance driven
    networks: grid_25
    fleet_sizes: [10, 30, 100]
    loads: [0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2]
    capacities: [1, 2, 4, unlimited]
    replications: 4
    requests: 20000
