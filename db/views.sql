-- The views are the stable way to query a database. ridepool.store.versions fills in the
-- other measurements and the dispatchers' options, and renews a file's views whenever they differ.
-- They use no function that a default build of SQLite lacks.

CREATE VIEW results AS
WITH replicated AS (SELECT setting_id FROM runs WHERE replication > 0)

-- Most settings have one run. Sparing them the averaging makes a search several times faster.
SELECT
    network, demand, fleet_size, load, capacity, status,
    efficiency, served_share, efficiency_stderr, p_delay,
    (1 - p_delay) * fleet_size AS effective_fleet_size,
    $others,
    load * fleet_size / mean_trip * CASE WHEN real_units THEN 3600 ELSE 1 END AS rate,
    mean_trip, real_units, replayed,
    dispatcher, dispatcher_options, start, block_requests, time_series, seed, model_version,
    1 AS replications, requests, seconds,
    setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    setting_id,
    $later, period, fleet_schedule,
    $options,
    $latest, roster
FROM scenarios
JOIN settings USING (scenario_id)
JOIN runs USING (setting_id)
WHERE setting_id NOT IN replicated

UNION ALL

-- Replications are combined as `simulate` combines them. A setting of the current
-- study uses as many as the study asks for, so its numbers don't depend on earlier configs.
SELECT
    network, demand, fleet_size, load, capacity,
    CASE
        WHEN max(status = 'overloaded') THEN 'overloaded'
        WHEN max(status = 'unsettled') THEN 'unsettled'
        ELSE 'steady'
    END AS status,
    CASE WHEN min(status <> 'overloaded') THEN avg(efficiency) END AS efficiency,
    CASE WHEN min(status <> 'overloaded') THEN avg(served_share) END AS served_share,
    $efficiency_stderr,
    CASE WHEN min(status <> 'overloaded') THEN avg(p_delay) END AS p_delay,
    CASE WHEN min(status <> 'overloaded') THEN (1 - avg(p_delay)) * fleet_size END
        AS effective_fleet_size,
    $their_means,
    load * fleet_size / mean_trip * CASE WHEN real_units THEN 3600 ELSE 1 END AS rate,
    mean_trip, real_units, replayed,
    dispatcher, dispatcher_options, start, block_requests, time_series, seed, model_version,
    count(*) AS replications,
    sum(requests) AS requests,
    sum(seconds) AS seconds,
    settings.setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    settings.setting_id AS setting_id,
    $later_means,
    period, fleet_schedule,
    $options,
    $latest_means,
    roster
FROM scenarios
CROSS JOIN settings USING (scenario_id)
CROSS JOIN runs USING (setting_id)
-- The plus keeps SQLite from starting at this list rather than at the filter of a query.
WHERE +settings.setting_id IN replicated AND replication < coalesce(
    (SELECT max(replications) FROM sweep_settings WHERE setting_id = settings.setting_id),
    replication + 1
)
-- The id alone would do. Naming the rest lets SQLite filter on them before it averages,
-- and with the join order fixed by CROSS JOIN, the indexes yield the groups without a sort.
GROUP BY network, scenarios.scenario_id, fleet_size, load, capacity, settings.setting_id

ORDER BY network, fleet_size, load, capacity;

CREATE VIEW sweep_results AS
SELECT
    sweep, sweep_settings.network AS network,
    demand, fleet_size, load, capacity, status, efficiency, served_share, efficiency_stderr,
    p_delay, effective_fleet_size, $others, rate, mean_trip,
    real_units, replayed, dispatcher, dispatcher_options, start, block_requests, time_series,
    seed, model_version,
    results.replications AS replications, requests, seconds, setting_id,
    $later, period, fleet_schedule, $option_names, $latest, roster
FROM results
JOIN sweep_settings USING (setting_id);

-- Days are pooled as `simulate` pools them: each counts by its requests or riders.
CREATE VIEW period_results AS
SELECT
    network, demand, fleet_size, capacity, dispatcher,
    printf('%02d:%02d', periods.start / 3600, periods.start % 3600 / 60) AS time_of_day,
    periods.start AS start, avg(periods.requests) AS requests, vehicles,
    sum(periods.requests * served_share) / sum(periods.requests) AS served_share,
    sum(riders * mean_wait) / sum(riders * (mean_wait NOTNULL)) AS mean_wait,
    $p95_of_a_period AS p95_wait,
    sum(riders * efficiency) / sum(riders) AS efficiency,
    sum(periods.requests * served_length_share) / sum(periods.requests) AS served_length_share,
    avg(vehicle_hours) AS vehicle_hours, avg(vehicle_km) AS vehicle_km,
    avg(overtime_hours) AS overtime_hours,
    load * fleet_size / mean_trip * 3600 AS rate, period, replayed, fleet_schedule,
    dispatcher_options, seed, count(*) AS replications,
    setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    setting_id,
    $options,
    roster
FROM (SELECT *, requests * served_share AS riders FROM periods) AS periods
JOIN settings USING (setting_id)
JOIN scenarios USING (scenario_id)
WHERE replication < coalesce(
    (SELECT max(replications) FROM sweep_settings WHERE setting_id = settings.setting_id),
    replication + 1
)
GROUP BY setting_id, number
ORDER BY network, fleet_size, capacity, setting_id, number;

CREATE VIEW sizings AS
SELECT
    name, network, demand, rate, capacity, status,
    fleet_size, fewest_possible, predicted_fleet_size,
    efficiency, served_share, mean_wait, p95_wait, explanation,
    target_efficiency, target_served_share, target_mean_wait, target_p95_wait, confidence,
    real_units, dispatcher, dispatcher_options, seed, question_id, served_length_share,
    period, schedule, vehicle_hours, shifts, paid_hours, cost_per_day, cost_per_trip,
    roster, missed_periods, unproven, wheelchair_served_share, wheelchair_mean_wait,
    passengers, revenue_hours, revenue_km, deadhead_hours, passengers_per_revenue_hour,
    cost_per_passenger, mean_walk, mean_journey, list_served_share, earlier_name
FROM sizing_answers
JOIN scenarios USING (scenario_id)
ORDER BY name, network, question_id, option;

CREATE VIEW half_efficiency AS
SELECT * FROM derived_half_efficiency ORDER BY network, load;

CREATE VIEW topologies AS
SELECT * FROM derived_topologies ORDER BY network;

CREATE VIEW collapse AS
SELECT * FROM derived_collapse ORDER BY network, fleet_size, load, capacity;

CREATE VIEW universal_function AS
SELECT * FROM derived_universal_function ORDER BY scaled_fleet_size;

CREATE VIEW two_node_theory AS
SELECT * FROM derived_two_node_theory ORDER BY fleet_size, capacity, load;

CREATE VIEW delay_estimates AS
SELECT * FROM derived_delay_estimates ORDER BY network, load, capacity;

CREATE VIEW required_fleets AS
SELECT * FROM derived_required_fleets ORDER BY network, rate, capacity, target_efficiency, arrivals;

CREATE VIEW law_tests AS
SELECT * FROM derived_law_tests ORDER BY network, dispatcher, variant, load, capacity, fleet_size;

CREATE VIEW law_summary AS
SELECT * FROM derived_law_summary ORDER BY network, dispatcher, variant;

CREATE VIEW findings AS
SELECT * FROM derived_findings ORDER BY name;
