-- How far each network is from the paper's law, as mean differences in efficiency.
SELECT network,
       count(*) AS settings,
       avg(abs(efficiency - effective_efficiency)) AS from_effective_fleet,
       avg(abs(efficiency - unlimited_efficiency)) AS from_whole_fleet,
       left_out_error AS from_other_networks,
       limit_half_fleet_size,
       counted_half_fleet_size
FROM collapse JOIN topologies USING (network)
WHERE capacity IS NOT NULL AND p_delay <= 0.8
GROUP BY network
