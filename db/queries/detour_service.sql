-- Service of the detour and balanced dispatchers, with their longest wait
SELECT network, rate, capacity, fleet_size, max_wait,
       served_share, efficiency, mean_wait, p95_wait, empty_share, distance_ratio,
       dispatcher, served_length_share
FROM results
WHERE dispatcher IN ('detour', 'balanced')
ORDER BY network, rate, capacity, fleet_size;
