-- Service of the detour dispatcher, with its longest wait
SELECT network, rate, capacity, fleet_size,
       json_extract(dispatcher_options, '$.max_wait') AS max_wait,
       served_share, efficiency, mean_wait, p95_wait, empty_share, distance_ratio
FROM results
WHERE dispatcher = 'detour'
ORDER BY network, rate, capacity, fleet_size;
