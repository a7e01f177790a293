-- The fleet that reaches an efficiency of ½ on each network, simulated and counted
SELECT network, limit_load, limit_half_fleet_size, counted_half_fleet_size, counted_error
FROM topologies
ORDER BY limit_half_fleet_size;
