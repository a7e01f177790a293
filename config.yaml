# The study of Zech et al., "Collective dynamics of capacity-constrained ride-pooling fleets".
# Run it with `./run paper` or `snakemake`. docs/sweeps.md lists every key.
#
# A sweep simulates every combination of
#   networks      model networks by name, or street files
#   fleet_sizes   B, the number of vehicles
#   loads         x = λ⟨l⟩/(vB), the driving time requested over the time that the fleet has
#   capacities    θ, the seats per vehicle, or `unlimited`
# Each takes a value, a list, a range that includes both ends, or these for each network.
# What no sweep here sets keeps the paper's value: one replication, seed 0, the no-delay
# dispatcher, and a warm-up and blocks of 2,000 requests per vehicle (at least 100,000).
#
# The paper's figures find their data by the start of a sweep's name, such as `fig2b`.
# A sweep of any other name gets general plots.

sweeps:
  fig2a:  # ⟨C⟩ over time
    networks: torus_25
    fleet_sizes: 50
    loads: [3, 6, 9]
    capacities: 8
    start: steps       # raise the load in steps of 0.05, rather than by the usual ramp
    time_series: true  # store ⟨C⟩ over time, and simulate even where x ≥ θ

  fig2b:  # ⟨C⟩ against the load
    networks: [torus_25, complete_5]
    fleet_sizes: [50, 100]
    loads: {from: 0.5, to: 7.5, step: 0.5}
    capacities: [8, unlimited]

  fig2c:  # efficiency against the load, with fleets that reach E = ½ without a seat limit
    networks: &all_networks  # `&` names this list, and `*` repeats it below
      - two_nodes
      - ring_25
      - ring_100
      - complete_5
      - city_16
      - torus_25
      - delaunay_25
      - grid_100
      - cayley_46
      - torus_100
      - delaunay_100
    fleet_sizes:
      two_nodes: 1
      ring_25: 6
      ring_100: 6
      complete_5: 10
      city_16: 23
      torus_25: 42
      delaunay_25: 49
      grid_100: 98
      cayley_46: 124
      torus_100: 167
      delaunay_100: 284
    loads: {from: 0.5, to: 7.5, step: 0.5}
    capacities: [8, unlimited]

  fig2d_limited:  # efficiency against B/B½
    networks: *all_networks
    fleet_sizes: &fleets_by_network
      two_nodes: &to_556 [1, 2, 4, 5, 8, 13, 19, 29, 44, 68, 103, 157, 239, 365, 556]
      ring_25: *to_556
      ring_100: *to_556
      complete_5: *to_556
      city_16: *to_556
      torus_25: *to_556
      delaunay_25: *to_556
      grid_100: &to_1500 [1, 2, 4, 5, 8, 13, 19, 29, 44, 68, 103, 157, 239, 365, 556, 900, 1500]
      cayley_46: *to_1500
      torus_100: *to_1500
      delaunay_100: *to_1500
    loads: 6
    capacities: 8

  fig2d_unlimited:  # its inset
    networks: *all_networks
    fleet_sizes: *fleets_by_network
    loads: 7.5
    capacities: unlimited

  fig3:  # the collapse on the effective fleet size
    networks: *all_networks
    fleet_sizes: [1, 2, 4, 5, 8, 13, 19, 29, 44, 68, 103, 157, 239, 365]
    loads: [2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7.5]
    capacities: {from: 3, to: 8}
    only_below_capacity: true  # leave out x ≥ θ, which always overloads

  fig3_unlimited:  # B½(T, x) and E_∞, which the collapse is measured against
    networks: *all_networks
    fleet_sizes: *to_556
    loads: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7.5]
    capacities: unlimited

  fig4a:  # efficiency against the queueing theory
    networks: two_nodes
    fleet_sizes: [1, 10]
    loads: {from: 0.5, to: 4.9, count: 25}  # evenly spaced
    capacities: 5

  fig4b:  # p_delay against the queueing theory
    networks: two_nodes
    fleet_sizes: [1, 10]
    loads: {from: 0.25, to: 7.75, step: 0.25}
    capacities: [2, 3, 5, 8]
    only_below_capacity: true

  figS1:  # p_delay against the mean field, in large fleets; also the inset of Fig. 4b
    networks: *all_networks
    fleet_sizes:  # 1,500 where B½ exceeds 100
      two_nodes: 500
      ring_25: 500
      ring_100: 500
      complete_5: 500
      city_16: 500
      torus_25: 500
      delaunay_25: 500
      grid_100: 500
      cayley_46: 1500
      torus_100: 1500
      delaunay_100: 1500
    loads: {from: 2, to: 7.5, step: 0.5}
    capacities: [{from: 3, to: 8}, unlimited]  # the unlimited runs give a second estimate
    only_below_capacity: true

# Searches by simulation for the smallest fleet that reaches an efficiency. The analysis sets
# the scaling law's prediction beside each.
required_fleets:
  fig4c:
    networks: *all_networks
    offered_loads:  # λ⟨l⟩/v, about three times each network's B½^(∞)
      two_nodes: 3
      ring_25: 17.1
      ring_100: 17.2
      complete_5: 30
      city_16: 67.6
      torus_25: 122
      delaunay_25: 143    # three times the value measured on this draw
      grid_100: 293
      cayley_46: 367
      torus_100: 500
      delaunay_100: 817   # likewise
    capacities: {from: 1, to: 12}
    efficiency: 0.75       # the target
    arrivals: exponential  # of vehicles at a node, as the prediction's mean field assumes them
