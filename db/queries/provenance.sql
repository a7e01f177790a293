-- Where and when the runs were simulated, and what they cost
SELECT host, ridepool_version, libraries, count(*) AS runs,
       min(finished_at) AS first_run, max(finished_at) AS last_run,
       sum(seconds) / 60 AS minutes, sum(requests) AS requests
FROM runs
GROUP BY host, ridepool_version, libraries;
