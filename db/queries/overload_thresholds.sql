-- The loads between which each fleet overloads
SELECT network, fleet_size, capacity,
       max(CASE WHEN status = 'steady' THEN load END) AS highest_steady_load,
       min(CASE WHEN status = 'overloaded' THEN load END) AS lowest_overloaded_load
FROM results
WHERE in_study AND dispatcher = 'no-delay' AND NOT time_series
GROUP BY network, fleet_size, capacity
HAVING lowest_overloaded_load IS NOT NULL;
