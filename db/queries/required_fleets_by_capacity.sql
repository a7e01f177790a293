-- Required fleets, simulated and predicted
SELECT network, rate, target_efficiency, capacity,
       simulated_fleet_size, predicted_fleet_size, prediction_error
FROM required_fleets
ORDER BY network, rate, target_efficiency, capacity;
