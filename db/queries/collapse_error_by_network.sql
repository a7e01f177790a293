-- How well the effective fleet size explains the efficiency on each network
SELECT network, count(*) AS settings,
       avg(abs(efficiency - effective_efficiency)) AS error_with_effective_fleet,
       avg(abs(efficiency - unlimited_efficiency)) AS error_with_whole_fleet
FROM collapse
WHERE capacity IS NOT NULL AND p_delay <= 0.8 AND effective_fleet_size >= 1
GROUP BY network;
