# Does the paper's scaling law hold on the streets of central Helsinki? docs/towns.md has the
# commands. Two of the paper's networks run alongside, for comparison.

title: Central Helsinki (map data © OpenStreetMap contributors)

sweeps:
  helsinki:
    networks: [Helsinki.osm.pbf, grid_100, torus_25]
    fleet_sizes: [10, 20, 40, 80, 160, 320, 640, 1000]
    loads: [1.5, 2, 3, 4]
    capacities: [3, 4, 6, 8, unlimited]  # the unlimited runs give B½, which scales the others
    only_below_capacity: true
    requests_per_vehicle: 300  # shorter runs than the paper's 2,000
    requests: 30000
