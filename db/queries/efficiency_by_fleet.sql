-- Efficiency against fleet size, for each sweep of the study
SELECT sweep, network, dispatcher, capacity, load, fleet_size,
       efficiency, served_share, efficiency_stderr, p_delay
FROM sweep_results
WHERE status = 'steady'
ORDER BY sweep, network, capacity, load, fleet_size;
