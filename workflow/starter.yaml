# A ridepool study. `ridepool run` simulates what is missing, and `ridepool status` says what
# that is. Extend the lists at any time: stored runs are never repeated.

sweeps:
  my_sweep:                        # every combination of:
    networks: [torus_25, ring_25]  # model networks, or street files
    fleet_sizes: [2, 5, 10, 20, 40, 80]
    loads: [2, 3]                  # or a range, such as {from: 1, to: 4, step: 0.5}
    capacities: [4, unlimited]     # seats per vehicle

#  my_town:
#    networks: town.graphml
#    demand: trips.csv
#    fleet_sizes: {from: 20, to: 100, step: 20}
#    rates: [300, 600]             # requests per hour
#    capacities: 6
#    dispatcher: balanced
#    max_wait: [5min, 10min]       # any option can be a list
#    replications: 3

# sizings:
#   my_question:                   # the smallest fleet that meets the targets
#     network: town.graphml
#     rate: 600
#     capacities: [4, 6]
#     dispatcher: balanced
#     served_share: 95%
