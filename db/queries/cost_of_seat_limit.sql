-- What a seat limit costs, against the same fleet with unlimited seats
SELECT network, fleet_size, load, limited.capacity, limited.p_delay, limited.efficiency,
       unlimited.efficiency AS unlimited_efficiency,
       unlimited.efficiency - limited.efficiency AS lost_efficiency
FROM collapse AS limited
JOIN collapse AS unlimited USING (network, fleet_size, load)
WHERE limited.capacity IS NOT NULL AND unlimited.capacity IS NULL
ORDER BY lost_efficiency DESC;
