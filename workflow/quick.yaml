# The paper's study in a few minutes: all networks and all figures, on a thinner grid and with
# shorter runs. config.yaml explains the keys.

title: Quick study (thinner grid, shorter runs)

sweeps:
  fig2a:
    networks: torus_25
    fleet_sizes: 50
    loads: [3, 6, 9]
    capacities: 8
    start: steps
    time_series: true

  fig2b:
    <<: &short_runs  # `<<` takes over a set of keys
      requests_per_vehicle: 300  # in the warm-up and in each block; the paper has 2,000
      requests: 15000            # but at least this many; the paper has 100,000
    networks: [torus_25, complete_5]
    fleet_sizes: [50, 100]
    loads: &loads [0.5, 1, 2, 3, 4, 5, 6, 7, 7.5]
    capacities: [8, unlimited]

  fig2c:
    <<: *short_runs
    networks: &all_networks
      [two_nodes, ring_25, ring_100, complete_5, city_16, torus_25, delaunay_25, grid_100,
       cayley_46, torus_100, delaunay_100]
    fleet_sizes:
      {two_nodes: 1, ring_25: 6, ring_100: 6, complete_5: 10, city_16: 23, torus_25: 42,
       delaunay_25: 49, grid_100: 98, cayley_46: 124, torus_100: 167, delaunay_100: 284}
    loads: *loads
    capacities: [8, unlimited]

  fig2d_limited:
    <<: *short_runs
    networks: *all_networks
    fleet_sizes: &fleets
      two_nodes: &small [1, 2, 4, 8, 13, 29, 68]
      ring_25: *small
      ring_100: *small
      complete_5: *small
      city_16: &medium [2, 5, 13, 29, 68, 157]
      torus_25: *medium
      delaunay_25: *medium
      grid_100: &large [5, 13, 29, 68, 157, 365, 556]
      cayley_46: *large
      torus_100: *large
      delaunay_100: *large
    loads: 6
    capacities: 8

  fig2d_unlimited:
    <<: *short_runs
    networks: *all_networks
    fleet_sizes: *fleets
    loads: 7.5
    capacities: unlimited

  fig3:
    <<: *short_runs
    networks: *all_networks
    fleet_sizes: *fleets
    loads: [2, 3, 6]
    capacities: [3, 4, 8]
    only_below_capacity: true

  fig3_unlimited:
    <<: *short_runs
    networks: *all_networks
    fleet_sizes: *fleets
    loads: [0.5, 1, 2, 3, 6, 7.5]
    capacities: unlimited

  fig4a:  # small fleets are quick, so these two keep the paper's run length
    networks: two_nodes
    fleet_sizes: [1, 10]
    loads: {from: 0.5, to: 4.9, count: 13}
    capacities: 5

  fig4b:
    networks: two_nodes
    fleet_sizes: [1, 10]
    loads: {from: 0.5, to: 7.5, step: 1}
    capacities: [2, 3, 5, 8]
    only_below_capacity: true

  figS1:
    <<: *short_runs
    networks: *all_networks
    fleet_sizes:  # at least twice B½
      {two_nodes: 100, ring_25: 100, ring_100: 100, complete_5: 100, city_16: 100, torus_25: 157,
       delaunay_25: 157, grid_100: 365, cayley_46: 365, torus_100: 556, delaunay_100: 700}
    loads: [2, 3, 4.5, 6]
    capacities: [3, 4, 8, unlimited]
    only_below_capacity: true

required_fleets:
  fig4c:
    <<: *short_runs
    networks: *all_networks
    offered_loads:
      {two_nodes: 3, ring_25: 17.1, ring_100: 17.2, complete_5: 30, city_16: 67.6, torus_25: 122,
       delaunay_25: 143, grid_100: 293, cayley_46: 367, torus_100: 500, delaunay_100: 817}
    capacities: [1, 2, 4, 8]
