BEGIN TRANSACTION;
CREATE TABLE derived_collapse (
	network VARCHAR, 
	fleet_size INTEGER, 
	load FLOAT, 
	capacity INTEGER, 
	setting_id VARCHAR, 
	efficiency FLOAT, 
	p_delay FLOAT, 
	effective_fleet_size FLOAT, 
	half_fleet_size FLOAT, 
	scaled_fleet_size FLOAT, 
	scaled_effective_fleet_size FLOAT, 
	unlimited_efficiency FLOAT, 
	effective_efficiency FLOAT, 
	extrapolated BOOLEAN, 
	universal_efficiency FLOAT
);
INSERT INTO "derived_collapse" VALUES('torus_25',4,0.5,4,'torus_25',0.5,0.5,0.5,0.5,0.5,0.5,0.5,0.5,0,0.5);
CREATE TABLE derived_delay_estimates (
	network VARCHAR, 
	load FLOAT, 
	capacity INTEGER, 
	fleet_size INTEGER, 
	large_fleet BOOLEAN, 
	p_delay FLOAT, 
	p_delay_regular FLOAT, 
	p_delay_exponential FLOAT, 
	p_delay_regular_measured FLOAT, 
	p_delay_exponential_measured FLOAT, 
	p_delay_regular_published FLOAT, 
	p_delay_exponential_published FLOAT, 
	note VARCHAR
, p_delay_unlimited_run FLOAT);
INSERT INTO "derived_delay_estimates" VALUES('torus_25',0.5,4,4,0,0.5,0.5,0.5,0.5,0.5,0.5,0.5,'torus_25',0.5);
CREATE TABLE derived_findings (
	name VARCHAR, 
	value FLOAT, 
	description VARCHAR
);
INSERT INTO "derived_findings" VALUES('torus_25',0.5,'torus_25');
CREATE TABLE derived_half_efficiency (
	network VARCHAR, 
	load FLOAT, 
	half_fleet_size FLOAT, 
	extrapolated BOOLEAN, 
	note VARCHAR
, half_fleet_size_stderr FLOAT);
INSERT INTO "derived_half_efficiency" VALUES('torus_25',0.5,0.5,0,'torus_25',0.5);
CREATE TABLE derived_law_summary (
	network VARCHAR, 
	dispatcher VARCHAR, 
	variant VARCHAR, 
	settings INTEGER, 
	mean_miss FLOAT, 
	largest_miss FLOAT, 
	bias FLOAT, 
	mean_stderr FLOAT, 
	uncorrected_miss FLOAT, 
	left_out INTEGER
, tail_error FLOAT, uncorrected_tail_error FLOAT);
INSERT INTO "derived_law_summary" VALUES('torus_25','torus_25','torus_25',4,0.5,0.5,0.5,0.5,0.5,4,0.5,0.5);
CREATE TABLE derived_law_tests (
	network VARCHAR, 
	dispatcher VARCHAR, 
	variant VARCHAR, 
	fleet_size INTEGER, 
	load FLOAT, 
	capacity INTEGER, 
	setting_id VARCHAR, 
	served_share FLOAT, 
	p_delay FLOAT, 
	efficiency FLOAT, 
	effective_fleet_size FLOAT, 
	unlimited_efficiency FLOAT, 
	effective_efficiency FLOAT, 
	miss FLOAT, 
	miss_stderr FLOAT, 
	note VARCHAR
, p95_extra_time FLOAT, unlimited_p95_extra_time FLOAT, effective_p95_extra_time FLOAT);
INSERT INTO "derived_law_tests" VALUES('torus_25','torus_25','torus_25',4,0.5,4,'torus_25',0.5,0.5,0.5,0.5,0.5,0.5,0.5,0.5,'torus_25',0.5,0.5,0.5);
CREATE TABLE derived_required_fleets (
	network VARCHAR, 
	rate FLOAT, 
	capacity INTEGER, 
	target_efficiency FLOAT, 
	arrivals VARCHAR, 
	simulated_fleet_size INTEGER, 
	simulated_efficiency FLOAT, 
	predicted_fleet_size INTEGER, 
	predicted_p_delay FLOAT, 
	limit_predicted_fleet_size INTEGER, 
	prediction_error FLOAT, 
	extrapolated BOOLEAN, 
	note VARCHAR
, unlimited_run_fleet_size INTEGER, unlimited_run_p_delay FLOAT, unlimited_run_error FLOAT);
INSERT INTO "derived_required_fleets" VALUES('torus_25',0.5,4,0.5,'torus_25',4,0.5,4,0.5,4,0.5,0,'torus_25',4,0.5,0.5);
CREATE TABLE derived_topologies (
	network VARCHAR, 
	mean_hops FLOAT, 
	p_dropoff_first FLOAT, 
	p_dropoff_later FLOAT, 
	limit_load FLOAT, 
	limit_half_fleet_size FLOAT, 
	counted_half_fleet_size FLOAT, 
	counted_error FLOAT, 
	left_out_error FLOAT
, note VARCHAR);
INSERT INTO "derived_topologies" VALUES('torus_25',0.5,0.5,0.5,0.5,0.5,0.5,0.5,0.5,'torus_25');
CREATE TABLE derived_two_node_theory (
	fleet_size INTEGER, 
	capacity INTEGER, 
	load FLOAT, 
	mean_queue FLOAT, 
	efficiency FLOAT, 
	p_delay FLOAT
);
INSERT INTO "derived_two_node_theory" VALUES(4,4,0.5,0.5,0.5,0.5);
CREATE TABLE derived_universal_function (
	scaled_fleet_size FLOAT, 
	efficiency FLOAT, 
	monotone_efficiency FLOAT, 
	closed_form_efficiency FLOAT
);
INSERT INTO "derived_universal_function" VALUES(0.5,0.5,0.5,0.5);
CREATE TABLE periods (
	setting_id VARCHAR NOT NULL, 
	replication INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	start INTEGER NOT NULL, 
	requests FLOAT NOT NULL, 
	vehicles INTEGER NOT NULL, 
	served_share FLOAT, 
	mean_wait FLOAT, 
	p95_wait FLOAT, 
	efficiency FLOAT, 
	served_length_share FLOAT, 
	vehicle_hours FLOAT, 
	vehicle_km FLOAT, 
	overtime_hours FLOAT, 
	CONSTRAINT pk_periods PRIMARY KEY (setting_id, replication, number), 
	CONSTRAINT fk_periods_runs FOREIGN KEY(setting_id, replication) REFERENCES runs (setting_id, replication)
)
 WITHOUT ROWID

;
INSERT INTO "periods" VALUES('bb6f2925b63e33db70ef02934ca60535',0,0,0,10.0,12,0.9,200.0,500.0,NULL,NULL,0.0,NULL,0.0);
INSERT INTO "periods" VALUES('bb6f2925b63e33db70ef02934ca60535',0,1,43200,30.0,12,1.0,100.0,300.0,NULL,NULL,0.0,NULL,0.0);
CREATE TABLE ridepool_schema (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT ridepool_schema_pkc PRIMARY KEY (version_num)
);
INSERT INTO "ridepool_schema" VALUES('0005');
CREATE TABLE runs (
	setting_id VARCHAR NOT NULL, 
	replication INTEGER NOT NULL, 
	status VARCHAR NOT NULL, 
	efficiency FLOAT, 
	served_share FLOAT, 
	efficiency_stderr FLOAT, 
	p_delay FLOAT, 
	mean_scheduled FLOAT, 
	mean_occupancy FLOAT, 
	mean_wait FLOAT, 
	median_wait FLOAT, 
	p95_wait FLOAT, 
	mean_ride FLOAT, 
	median_ride FLOAT, 
	p95_ride FLOAT, 
	mean_detour FLOAT, 
	median_detour FLOAT, 
	p95_detour FLOAT, 
	idle_share FLOAT, 
	empty_share FLOAT, 
	distance_ratio FLOAT, 
	p_dropoff_first FLOAT, 
	p_dropoff_later FLOAT, 
	requests INTEGER NOT NULL, 
	samples INTEGER NOT NULL, 
	seconds FLOAT NOT NULL, 
	finished_at VARCHAR NOT NULL, 
	host VARCHAR NOT NULL, 
	ridepool_version VARCHAR NOT NULL, 
	libraries VARCHAR NOT NULL, served_length_share FLOAT, vehicle_hours FLOAT, vehicle_km FLOAT, overtime_hours FLOAT, period_count INTEGER DEFAULT '0' NOT NULL, mean_riders_met FLOAT, riders_met_sd FLOAT, riders_met_origin_sd FLOAT, mean_early_arrival FLOAT, wheelchair_requests FLOAT, wheelchair_served_share FLOAT, wheelchair_mean_wait FLOAT, wheelchair_p95_wait FLOAT, wheelchair_efficiency FLOAT, paid_hours FLOAT, cost_per_day FLOAT, p_delay_stderr FLOAT, median_extra_time FLOAT, p95_extra_time FLOAT, p99_extra_time FLOAT, extra_time_sd FLOAT, shared_share FLOAT, passengers FLOAT, revenue_hours FLOAT, revenue_km FLOAT, deadhead_hours FLOAT, passengers_per_revenue_hour FLOAT, cost_per_passenger FLOAT, mean_walk FLOAT, mean_journey FLOAT, 
	CONSTRAINT pk_runs PRIMARY KEY (setting_id, replication), 
	CONSTRAINT fk_runs_settings FOREIGN KEY(setting_id) REFERENCES settings (setting_id)
)
 WITHOUT ROWID

;
INSERT INTO "runs" VALUES('9a68789bdd8a9f8e31f1839310e5253a',0,'steady',0.35,0.021875,0.0109375,0.04375,0.0546875,6.56249999999999888977e-02,7.65624999999999916733e-02,0.0875,0.0984375,0.109375,1.20312499999999988897e-01,1.31249999999999977795e-01,0.1421875,1.53124999999999983346e-01,0.1640625,0.175,1.85937499999999977795e-01,0.196875,2.07812499999999983346e-01,0.21875,1000,0,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',3.28124999999999944488e-02,0.2296875,2.40624999999999977795e-01,2.51562499999999966693e-01,0,2.62499999999999955591e-01,0.2734375,0.284375,0.2953125,3.06249999999999966693e-01,3.17187499999999955591e-01,0.328125,0.3390625,0.35,3.60937499999999966693e-01,3.71874999999999955591e-01,0.3828125,0.39375,0.4046875,4.15624999999999966693e-01,4.26562499999999955591e-01,0.4375,0.4484375,0.459375,4.70312499999999966693e-01,4.81249999999999955591e-01,4.92187499999999944488e-01,5.03124999999999933386e-01,0.5140625,5.24999999999999911182e-01);
INSERT INTO "runs" VALUES('9af4820de1d43e4ad5cdd1c8112e2e7f',0,'steady',0.3,0.01875,0.009375,0.0375,0.046875,5.62499999999999944488e-02,0.065625,0.075,8.43749999999999916733e-02,0.09375,0.103125,1.12499999999999988897e-01,0.121875,0.13125,0.140625,0.15,0.159375,1.68749999999999983346e-01,0.178125,0.1875,1000,0,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',2.81249999999999972244e-02,0.196875,0.20625,2.15624999999999983346e-01,0,2.24999999999999977795e-01,0.234375,0.24375,0.253125,0.2625,0.271875,0.28125,2.90624999999999966693e-01,0.3,0.309375,0.31875,0.328125,3.37499999999999966693e-01,0.346875,0.35625,0.365625,0.375,3.84374999999999966693e-01,0.39375,0.403125,0.4125,0.421875,4.31249999999999966693e-01,0.440625,4.49999999999999955591e-01);
INSERT INTO "runs" VALUES('9af4820de1d43e4ad5cdd1c8112e2e7f',1,'steady',0.34,0.02125,0.010625,0.0425,5.31250000000000055511e-02,0.06375,7.43750000000000105471e-02,0.085,0.095625,1.06250000000000011102e-01,0.116875,0.1275,0.138125,1.48750000000000021094e-01,1.59375000000000016653e-01,0.17,0.180625,0.19125,2.01875000000000026645e-01,2.12500000000000022204e-01,1000,0,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',0.031875,2.23125000000000017763e-01,0.23375,0.244375,0,0.255,0.265625,0.27625,2.86875000000000046629e-01,2.97500000000000042188e-01,3.08125000000000037747e-01,3.18750000000000033306e-01,3.29375000000000028865e-01,0.34,0.350625,0.36125,0.371875,0.3825,0.393125,4.0375000000000005329e-01,4.14375000000000048849e-01,4.25000000000000044408e-01,4.35625000000000039968e-01,4.46250000000000035527e-01,4.56875000000000031086e-01,0.4675,0.478125,0.48875,0.499375,0.51);
INSERT INTO "runs" VALUES('bb6f2925b63e33db70ef02934ca60535',0,'steady',0.4,0.96,0.0125,0.05,0.0625,7.50000000000000111022e-02,8.75000000000000083266e-02,0.1,0.1125,0.125,0.1375,1.50000000000000022204e-01,0.1625,1.75000000000000016653e-01,0.1875,0.2,2.12500000000000022204e-01,0.225,2.37500000000000016653e-01,0.25,1000,0,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',3.75000000000000055511e-02,0.2625,0.275,2.87500000000000033306e-01,2,3.00000000000000044408e-01,0.3125,0.325,0.3375,3.50000000000000033306e-01,3.62500000000000044408e-01,0.375,0.3875,0.4,4.12500000000000033306e-01,4.25000000000000044408e-01,0.4375,0.45,0.4625,4.75000000000000033306e-01,4.87500000000000044408e-01,0.5,5.12500000000000066613e-01,0.525,0.5375,0.55,0.5625,5.75000000000000066613e-01,0.5875,6.00000000000000088817e-01);
INSERT INTO "runs" VALUES('bd2ed436286342683dcaa372115adf62',0,'steady',0.55,0.034375,0.0171875,0.06875,0.0859375,1.03125000000000008326e-01,1.20312500000000016653e-01,0.1375,0.1546875,0.171875,1.89062500000000022204e-01,2.06250000000000016653e-01,0.2234375,2.40625000000000033306e-01,0.2578125,0.275,2.92187500000000044408e-01,0.309375,3.26562500000000033306e-01,0.34375,1000,0,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',5.15625000000000041633e-02,0.3609375,3.78125000000000044408e-01,0.3953125,0,4.12500000000000033306e-01,4.29687500000000055511e-01,0.446875,4.64062500000000044408e-01,4.81250000000000066613e-01,4.98437500000000033306e-01,0.515625,0.5328125,0.55,5.67187500000000066613e-01,5.84375000000000088817e-01,0.6015625,0.61875,0.6359375,6.53125000000000066613e-01,6.70312500000000088817e-01,0.6875,0.7046875,0.721875,7.39062500000000066613e-01,7.56250000000000088817e-01,7.73437500000000111022e-01,0.790625,0.8078125,8.25000000000000066613e-01);
INSERT INTO "runs" VALUES('d8ef8650c3e22f7939474948267cc125',0,'overloaded',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,300,0,0.1,'2030-01-02 03:04:05','host','0.1.0','Python 3',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "runs" VALUES('f41bdd915eabbd7aee3575d6e595053d',0,'steady',0.5,0.03125,0.015625,0.0625,0.078125,0.09375,0.109375,0.125,0.140625,0.15625,0.171875,0.1875,0.203125,0.21875,0.234375,0.25,0.265625,0.28125,0.296875,0.3125,1000,2,0.0,'2030-01-02 03:04:05','host','0.1.0','Python 3',0.046875,0.328125,0.34375,0.359375,0,0.375,0.390625,0.40625,0.421875,0.4375,0.453125,0.46875,0.484375,0.5,0.515625,0.53125,0.546875,0.5625,0.578125,0.59375,0.609375,0.625,0.640625,0.65625,0.671875,0.6875,0.703125,0.71875,0.734375,0.75);
CREATE TABLE scenarios (
	scenario_id VARCHAR NOT NULL, 
	network VARCHAR NOT NULL, 
	demand VARCHAR NOT NULL, 
	nodes INTEGER NOT NULL, 
	streets INTEGER NOT NULL, 
	stops INTEGER NOT NULL, 
	mean_trip FLOAT NOT NULL, 
	real_units BOOLEAN NOT NULL, 
	replayed BOOLEAN NOT NULL, period INTEGER, 
	CONSTRAINT pk_scenarios PRIMARY KEY (scenario_id)
)
 WITHOUT ROWID

;
INSERT INTO "scenarios" VALUES('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa','torus_25','uniform',25,100,25,2.5,0,0,NULL);
INSERT INTO "scenarios" VALUES('bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','town','trips',300,700,80,240.0,1,0,NULL);
CREATE TABLE settings (
	setting_id VARCHAR NOT NULL, 
	scenario_id VARCHAR NOT NULL, 
	fleet_size INTEGER NOT NULL, 
	load FLOAT NOT NULL, 
	capacity INTEGER, 
	dispatcher VARCHAR NOT NULL, 
	dispatcher_options VARCHAR NOT NULL, 
	start VARCHAR NOT NULL, 
	block_requests INTEGER, 
	time_series BOOLEAN NOT NULL, 
	seed INTEGER NOT NULL, 
	model_version INTEGER NOT NULL, fleet_schedule VARCHAR, roster VARCHAR, 
	CONSTRAINT pk_settings PRIMARY KEY (setting_id), 
	CONSTRAINT fk_settings_scenarios FOREIGN KEY(scenario_id) REFERENCES scenarios (scenario_id)
)
 WITHOUT ROWID

;
INSERT INTO "settings" VALUES('9a68789bdd8a9f8e31f1839310e5253a','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',10,2.0,NULL,'no-delay','{}','ramp',NULL,0,0,1,NULL,NULL);
INSERT INTO "settings" VALUES('9af4820de1d43e4ad5cdd1c8112e2e7f','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',10,2.0,4,'no-delay','{}','ramp',NULL,0,0,1,NULL,NULL);
INSERT INTO "settings" VALUES('bb6f2925b63e33db70ef02934ca60535','bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb',12,1.0,4,'detour','{"arrival_factor": 1.5, "arrival_slack": 600.0, "group_shares": [1.0], "max_wait": 600.0, "rebalance": false, "stop_time": 0.0}','ramp',NULL,0,0,1,NULL,NULL);
INSERT INTO "settings" VALUES('bd2ed436286342683dcaa372115adf62','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',40,2.0,4,'no-delay','{}','ramp',NULL,0,0,1,NULL,NULL);
INSERT INTO "settings" VALUES('d8ef8650c3e22f7939474948267cc125','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',10,5.0,4,'no-delay','{}','ramp',NULL,0,0,1,NULL,NULL);
INSERT INTO "settings" VALUES('f41bdd915eabbd7aee3575d6e595053d','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',50,3.0,8,'no-delay','{}','steps',NULL,1,0,1,NULL,NULL);
CREATE TABLE sizing_answers (
	question_id VARCHAR NOT NULL, 
	option INTEGER NOT NULL, 
	name VARCHAR, 
	scenario_id VARCHAR NOT NULL, 
	dispatcher VARCHAR NOT NULL, 
	dispatcher_options VARCHAR NOT NULL, 
	rate FLOAT NOT NULL, 
	capacity INTEGER, 
	target_efficiency FLOAT, 
	target_served_share FLOAT, 
	target_mean_wait FLOAT, 
	target_p95_wait FLOAT, 
	confidence FLOAT NOT NULL, 
	seed INTEGER NOT NULL, 
	status VARCHAR NOT NULL, 
	fleet_size INTEGER, 
	fewest_possible INTEGER, 
	predicted_fleet_size INTEGER, 
	efficiency FLOAT, 
	served_share FLOAT, 
	mean_wait FLOAT, 
	p95_wait FLOAT, 
	explanation VARCHAR, served_length_share FLOAT, schedule VARCHAR, shifts VARCHAR, vehicle_hours FLOAT, paid_hours FLOAT, cost_per_day FLOAT, cost_per_trip FLOAT, roster VARCHAR, missed_periods VARCHAR, unproven VARCHAR, wheelchair_served_share FLOAT, wheelchair_mean_wait FLOAT, earlier_name VARCHAR, list_served_share FLOAT, passengers FLOAT, revenue_hours FLOAT, revenue_km FLOAT, deadhead_hours FLOAT, passengers_per_revenue_hour FLOAT, cost_per_passenger FLOAT, mean_walk FLOAT, mean_journey FLOAT, 
	CONSTRAINT pk_sizing_answers PRIMARY KEY (question_id, option), 
	CONSTRAINT fk_sizing_answers_scenarios FOREIGN KEY(scenario_id) REFERENCES scenarios (scenario_id)
);
INSERT INTO "sizing_answers" VALUES('cccccccccccccccccccccccccccccccc',0,'morning','bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','detour','{"arrival_factor": 1.5, "arrival_slack": 600.0, "group_shares": [1.0], "max_wait": 600.0, "rebalance": false, "stop_time": 0.0}',200.0,4,NULL,0.95,NULL,NULL,0.95,0,'sized',12,NULL,NULL,0.4,0.96,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE sizing_checks (
	setting_id VARCHAR NOT NULL, 
	replication INTEGER NOT NULL, 
	scenario_id VARCHAR NOT NULL, 
	setting VARCHAR NOT NULL, 
	outcome VARCHAR NOT NULL, 
	CONSTRAINT pk_sizing_checks PRIMARY KEY (setting_id, replication)
);
INSERT INTO "sizing_checks" VALUES('fee5a6b7395af854db29d02d3f89a94f',0,'bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','{"fleet_size": 12, "load": 1.0, "capacity": 4, "dispatcher": {"name": "detour", "max_wait": 600.0, "arrival_factor": 1.5, "arrival_slack": 600.0, "stop_time": 0.0, "rebalance": false, "group_shares": [1.0]}, "protocol": {"start": "overload", "requests": null, "time_series": false}, "seed": 0}','{"status": "steady", "requests": 1000, "seconds": 0.0, "efficiency": 0.5, "efficiency_stderr": 0.015625, "served_share": 0.03125, "served_length_share": 0.046875, "p_delay": 0.0625, "mean_scheduled": 0.078125, "mean_occupancy": 0.09375, "mean_wait": 0.109375, "median_wait": 0.125, "p95_wait": 0.140625, "mean_ride": 0.15625, "median_ride": 0.171875, "p95_ride": 0.1875, "mean_detour": 0.203125, "median_detour": 0.21875, "p95_detour": 0.234375, "idle_share": 0.25, "empty_share": 0.265625, "distance_ratio": 0.28125, "p_dropoff_first": 0.296875, "p_dropoff_later": 0.3125, "vehicle_hours": 0.328125, "vehicle_km": 0.34375, "overtime_hours": 0.359375, "mean_riders_met": 0.375, "riders_met_sd": 0.390625, "riders_met_origin_sd": 0.40625, "mean_early_arrival": 0.421875, "wheelchair_requests": 0.4375, "wheelchair_served_share": 0.453125, "wheelchair_mean_wait": 0.46875, "wheelchair_p95_wait": 0.484375, "wheelchair_efficiency": 0.5, "paid_hours": 0.515625, "cost_per_day": 0.53125, "p_delay_stderr": 0.546875, "median_extra_time": 0.5625, "p95_extra_time": 0.578125, "p99_extra_time": 0.59375, "extra_time_sd": 0.609375, "shared_share": 0.625, "passengers": 0.640625, "revenue_hours": 0.65625, "revenue_km": 0.671875, "deadhead_hours": 0.6875, "passengers_per_revenue_hour": 0.703125, "cost_per_passenger": 0.71875, "mean_walk": 0.734375, "mean_journey": 0.75, "series": [], "periods": [], "waits": []}');
CREATE TABLE study (
	title VARCHAR NOT NULL, 
	CONSTRAINT pk_study PRIMARY KEY (title)
);
INSERT INTO "study" VALUES('A study');
CREATE TABLE sweep_settings (
	setting_id VARCHAR NOT NULL, 
	sweep VARCHAR NOT NULL, 
	network VARCHAR NOT NULL, 
	replications INTEGER NOT NULL, 
	CONSTRAINT pk_sweep_settings PRIMARY KEY (setting_id, sweep, network), 
	CONSTRAINT fk_sweep_settings_settings FOREIGN KEY(setting_id) REFERENCES settings (setting_id)
)
 WITHOUT ROWID

;
INSERT INTO "sweep_settings" VALUES('9a68789bdd8a9f8e31f1839310e5253a','demo','torus_25',1);
INSERT INTO "sweep_settings" VALUES('9af4820de1d43e4ad5cdd1c8112e2e7f','demo','torus_25',2);
INSERT INTO "sweep_settings" VALUES('bb6f2925b63e33db70ef02934ca60535','demo','town',1);
INSERT INTO "sweep_settings" VALUES('bd2ed436286342683dcaa372115adf62','demo','torus_25',1);
INSERT INTO "sweep_settings" VALUES('d8ef8650c3e22f7939474948267cc125','demo','torus_25',1);
INSERT INTO "sweep_settings" VALUES('f41bdd915eabbd7aee3575d6e595053d','demo','torus_25',1);
CREATE TABLE time_series (
	setting_id VARCHAR NOT NULL, 
	replication INTEGER NOT NULL, 
	sample INTEGER NOT NULL, 
	time FLOAT NOT NULL, 
	load FLOAT NOT NULL, 
	scheduled FLOAT NOT NULL, 
	occupancy FLOAT NOT NULL, 
	CONSTRAINT pk_time_series PRIMARY KEY (setting_id, replication, sample), 
	CONSTRAINT fk_time_series_runs FOREIGN KEY(setting_id, replication) REFERENCES runs (setting_id, replication)
)
 WITHOUT ROWID

;
INSERT INTO "time_series" VALUES('f41bdd915eabbd7aee3575d6e595053d',0,0,1.0,0.05,0.1,0.05);
INSERT INTO "time_series" VALUES('f41bdd915eabbd7aee3575d6e595053d',0,1,2.0,0.1,0.2,0.1);
CREATE TABLE waits (
	setting_id VARCHAR NOT NULL, 
	number INTEGER NOT NULL, 
	replication INTEGER NOT NULL, 
	riders VARCHAR NOT NULL, 
	CONSTRAINT pk_waits PRIMARY KEY (setting_id, number, replication), 
	CONSTRAINT fk_waits_runs FOREIGN KEY(setting_id, replication) REFERENCES runs (setting_id, replication)
)
 WITHOUT ROWID

;
CREATE INDEX ix_scenarios_network ON scenarios (network);
CREATE INDEX ix_settings_scenario_id ON settings (scenario_id, fleet_size, load, capacity);
CREATE VIEW results AS
WITH replicated AS (SELECT setting_id FROM runs WHERE replication > 0)

-- Most settings have one run. Sparing them the averaging makes a search several times faster.
SELECT
    network, demand, fleet_size, load, capacity, status,
    efficiency, served_share, efficiency_stderr, p_delay,
    (1 - p_delay) * fleet_size AS effective_fleet_size,
    mean_scheduled, mean_occupancy, mean_wait, median_wait, p95_wait, mean_ride, median_ride, p95_ride, mean_detour, median_detour, p95_detour, idle_share, empty_share, distance_ratio, p_dropoff_first, p_dropoff_later,
    load * fleet_size / mean_trip * CASE WHEN real_units THEN 3600 ELSE 1 END AS rate,
    mean_trip, real_units, replayed,
    dispatcher, dispatcher_options, start, block_requests, time_series, seed, model_version,
    1 AS replications, requests, seconds,
    setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    setting_id,
    served_length_share, vehicle_hours, vehicle_km, overtime_hours, mean_riders_met, riders_met_sd, riders_met_origin_sd, period, fleet_schedule,
    json_extract(dispatcher_options, '$.max_wait') AS max_wait,
    json_extract(dispatcher_options, '$.arrival_factor') AS arrival_factor,
    json_extract(dispatcher_options, '$.arrival_slack') AS arrival_slack,
    json_extract(dispatcher_options, '$.stop_time') AS stop_time,
    json_extract(dispatcher_options, '$.rebalance') AS rebalance,
    json_extract(dispatcher_options, '$.group_shares') AS group_shares,
    json_extract(dispatcher_options, '$.ride_factor') AS ride_factor,
    json_extract(dispatcher_options, '$.ride_slack') AS ride_slack,
    json_extract(dispatcher_options, '$.measure_p_delay') AS measure_p_delay,
    json_extract(dispatcher_options, '$.rule_digest') AS rule_digest,
    json_extract(dispatcher_options, '$.capacity_shares') AS capacity_shares,
    json_extract(dispatcher_options, '$.private_share') AS private_share,
    json_extract(dispatcher_options, '$.boarding_time') AS boarding_time,
    json_extract(dispatcher_options, '$.wheelchair_share') AS wheelchair_share,
    json_extract(dispatcher_options, '$.wheelchair_time') AS wheelchair_time,
    json_extract(dispatcher_options, '$.depot') AS depot,
    json_extract(dispatcher_options, '$.booked_ahead') AS booked_ahead,
    json_extract(dispatcher_options, '$.effort') AS effort,
    json_extract(dispatcher_options, '$.parties_digest') AS parties_digest,
    json_extract(dispatcher_options, '$.bookings_digest') AS bookings_digest,
    mean_early_arrival, wheelchair_requests, wheelchair_served_share, wheelchair_mean_wait, wheelchair_p95_wait, wheelchair_efficiency, paid_hours, cost_per_day, p_delay_stderr, median_extra_time, p95_extra_time, p99_extra_time, extra_time_sd, shared_share, passengers, revenue_hours, revenue_km, deadhead_hours, passengers_per_revenue_hour, cost_per_passenger, mean_walk, mean_journey, roster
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
    CASE WHEN min(status <> 'overloaded') THEN CASE WHEN count(*) = 1 THEN max(efficiency_stderr) WHEN 1 THEN (
        WITH RECURSIVE root(square, guess) AS (
            SELECT max(avg(efficiency * efficiency) - avg(efficiency) * avg(efficiency), 0) / (count(efficiency) - 1), 1.0
            FROM runs AS own
            WHERE own.setting_id = settings.setting_id AND own.replication < coalesce(
                (SELECT max(replications) FROM sweep_settings WHERE setting_id = own.setting_id),
                own.replication + 1
            )
            UNION ALL
            SELECT square, (guess + square / guess) / 2 FROM root
            WHERE square > 0 AND (guess + square / guess) / 2 < guess
        )
        SELECT min(guess) * (square > 0) FROM root
    ) END END AS efficiency_stderr,
    CASE WHEN min(status <> 'overloaded') THEN avg(p_delay) END AS p_delay,
    CASE WHEN min(status <> 'overloaded') THEN (1 - avg(p_delay)) * fleet_size END
        AS effective_fleet_size,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_scheduled) END AS mean_scheduled,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_occupancy) END AS mean_occupancy,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_wait) END AS mean_wait,
    CASE WHEN min(status <> 'overloaded') THEN avg(median_wait) END AS median_wait,
    CASE WHEN min(status <> 'overloaded') THEN CASE WHEN count(*) > 1 AND count(*) = (SELECT count(*) FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = 0
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) THEN (
        SELECT min(wait) FROM (
            SELECT key + 0.0 AS wait, sum(value) OVER (ORDER BY key + 0.0) AS reached,
                sum(value) OVER () AS total
            FROM (SELECT riders FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = 0
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) AS own, json_each(own.riders)
        ) WHERE 20 * reached >= 19 * total
    ) ELSE avg(p95_wait) END END AS p95_wait,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_ride) END AS mean_ride,
    CASE WHEN min(status <> 'overloaded') THEN avg(median_ride) END AS median_ride,
    CASE WHEN min(status <> 'overloaded') THEN avg(p95_ride) END AS p95_ride,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_detour) END AS mean_detour,
    CASE WHEN min(status <> 'overloaded') THEN avg(median_detour) END AS median_detour,
    CASE WHEN min(status <> 'overloaded') THEN avg(p95_detour) END AS p95_detour,
    CASE WHEN min(status <> 'overloaded') THEN avg(idle_share) END AS idle_share,
    CASE WHEN min(status <> 'overloaded') THEN avg(empty_share) END AS empty_share,
    CASE WHEN min(status <> 'overloaded') THEN avg(distance_ratio) END AS distance_ratio,
    CASE WHEN min(status <> 'overloaded') THEN avg(p_dropoff_first) END AS p_dropoff_first,
    CASE WHEN min(status <> 'overloaded') THEN avg(p_dropoff_later) END AS p_dropoff_later,
    load * fleet_size / mean_trip * CASE WHEN real_units THEN 3600 ELSE 1 END AS rate,
    mean_trip, real_units, replayed,
    dispatcher, dispatcher_options, start, block_requests, time_series, seed, model_version,
    count(*) AS replications,
    sum(requests) AS requests,
    sum(seconds) AS seconds,
    settings.setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    settings.setting_id AS setting_id,
    CASE WHEN min(status <> 'overloaded') THEN avg(served_length_share) END AS served_length_share,
    CASE WHEN min(status <> 'overloaded') THEN avg(vehicle_hours) END AS vehicle_hours,
    CASE WHEN min(status <> 'overloaded') THEN avg(vehicle_km) END AS vehicle_km,
    CASE WHEN min(status <> 'overloaded') THEN avg(overtime_hours) END AS overtime_hours,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_riders_met) END AS mean_riders_met,
    CASE WHEN min(status <> 'overloaded') THEN avg(riders_met_sd) END AS riders_met_sd,
    CASE WHEN min(status <> 'overloaded') THEN avg(riders_met_origin_sd) END AS riders_met_origin_sd,
    period, fleet_schedule,
    json_extract(dispatcher_options, '$.max_wait') AS max_wait,
    json_extract(dispatcher_options, '$.arrival_factor') AS arrival_factor,
    json_extract(dispatcher_options, '$.arrival_slack') AS arrival_slack,
    json_extract(dispatcher_options, '$.stop_time') AS stop_time,
    json_extract(dispatcher_options, '$.rebalance') AS rebalance,
    json_extract(dispatcher_options, '$.group_shares') AS group_shares,
    json_extract(dispatcher_options, '$.ride_factor') AS ride_factor,
    json_extract(dispatcher_options, '$.ride_slack') AS ride_slack,
    json_extract(dispatcher_options, '$.measure_p_delay') AS measure_p_delay,
    json_extract(dispatcher_options, '$.rule_digest') AS rule_digest,
    json_extract(dispatcher_options, '$.capacity_shares') AS capacity_shares,
    json_extract(dispatcher_options, '$.private_share') AS private_share,
    json_extract(dispatcher_options, '$.boarding_time') AS boarding_time,
    json_extract(dispatcher_options, '$.wheelchair_share') AS wheelchair_share,
    json_extract(dispatcher_options, '$.wheelchair_time') AS wheelchair_time,
    json_extract(dispatcher_options, '$.depot') AS depot,
    json_extract(dispatcher_options, '$.booked_ahead') AS booked_ahead,
    json_extract(dispatcher_options, '$.effort') AS effort,
    json_extract(dispatcher_options, '$.parties_digest') AS parties_digest,
    json_extract(dispatcher_options, '$.bookings_digest') AS bookings_digest,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_early_arrival) END AS mean_early_arrival,
    CASE WHEN min(status <> 'overloaded') THEN avg(wheelchair_requests) END AS wheelchair_requests,
    CASE WHEN min(status <> 'overloaded') THEN sum(wheelchair_requests * wheelchair_served_share) / sum(wheelchair_requests * (wheelchair_served_share NOTNULL)) END AS wheelchair_served_share,
    CASE WHEN min(status <> 'overloaded') THEN sum(wheelchair_requests * wheelchair_served_share * wheelchair_mean_wait) / sum(wheelchair_requests * wheelchair_served_share * (wheelchair_mean_wait NOTNULL)) END AS wheelchair_mean_wait,
    CASE WHEN min(status <> 'overloaded') THEN CASE WHEN count(*) > 1 AND count(*) = (SELECT count(*) FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = 1
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) THEN (
        SELECT min(wait) FROM (
            SELECT key + 0.0 AS wait, sum(value) OVER (ORDER BY key + 0.0) AS reached,
                sum(value) OVER () AS total
            FROM (SELECT riders FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = 1
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) AS own, json_each(own.riders)
        ) WHERE 20 * reached >= 19 * total
    ) ELSE sum(wheelchair_requests * wheelchair_served_share * wheelchair_p95_wait) / sum(wheelchair_requests * wheelchair_served_share * (wheelchair_p95_wait NOTNULL)) END END AS wheelchair_p95_wait,
    CASE WHEN min(status <> 'overloaded') THEN sum(wheelchair_requests * wheelchair_served_share * wheelchair_efficiency) / sum(wheelchair_requests * wheelchair_served_share * (wheelchair_efficiency NOTNULL)) END AS wheelchair_efficiency,
    CASE WHEN min(status <> 'overloaded') THEN avg(paid_hours) END AS paid_hours,
    CASE WHEN min(status <> 'overloaded') THEN avg(cost_per_day) END AS cost_per_day,
    CASE WHEN min(status <> 'overloaded') THEN CASE WHEN count(*) = 1 THEN max(p_delay_stderr) WHEN count(p_delay_stderr) THEN (
        WITH RECURSIVE root(square, guess) AS (
            SELECT max(avg(p_delay * p_delay) - avg(p_delay) * avg(p_delay), 0) / (count(p_delay) - 1), 1.0
            FROM runs AS own
            WHERE own.setting_id = settings.setting_id AND own.replication < coalesce(
                (SELECT max(replications) FROM sweep_settings WHERE setting_id = own.setting_id),
                own.replication + 1
            )
            UNION ALL
            SELECT square, (guess + square / guess) / 2 FROM root
            WHERE square > 0 AND (guess + square / guess) / 2 < guess
        )
        SELECT min(guess) * (square > 0) FROM root
    ) END END AS p_delay_stderr,
    CASE WHEN min(status <> 'overloaded') THEN avg(median_extra_time) END AS median_extra_time,
    CASE WHEN min(status <> 'overloaded') THEN avg(p95_extra_time) END AS p95_extra_time,
    CASE WHEN min(status <> 'overloaded') THEN avg(p99_extra_time) END AS p99_extra_time,
    CASE WHEN min(status <> 'overloaded') THEN avg(extra_time_sd) END AS extra_time_sd,
    CASE WHEN min(status <> 'overloaded') THEN avg(shared_share) END AS shared_share,
    CASE WHEN min(status <> 'overloaded') THEN avg(passengers) END AS passengers,
    CASE WHEN min(status <> 'overloaded') THEN avg(revenue_hours) END AS revenue_hours,
    CASE WHEN min(status <> 'overloaded') THEN avg(revenue_km) END AS revenue_km,
    CASE WHEN min(status <> 'overloaded') THEN avg(deadhead_hours) END AS deadhead_hours,
    CASE WHEN min(status <> 'overloaded') THEN avg(passengers) / avg(revenue_hours) END AS passengers_per_revenue_hour,
    CASE WHEN min(status <> 'overloaded') THEN avg(cost_per_day) / avg(passengers) END AS cost_per_passenger,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_walk) END AS mean_walk,
    CASE WHEN min(status <> 'overloaded') THEN avg(mean_journey) END AS mean_journey,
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
    p_delay, effective_fleet_size, mean_scheduled, mean_occupancy, mean_wait, median_wait, p95_wait, mean_ride, median_ride, p95_ride, mean_detour, median_detour, p95_detour, idle_share, empty_share, distance_ratio, p_dropoff_first, p_dropoff_later, rate, mean_trip,
    real_units, replayed, dispatcher, dispatcher_options, start, block_requests, time_series,
    seed, model_version,
    results.replications AS replications, requests, seconds, setting_id,
    served_length_share, vehicle_hours, vehicle_km, overtime_hours, mean_riders_met, riders_met_sd, riders_met_origin_sd, period, fleet_schedule, max_wait, arrival_factor, arrival_slack, stop_time, rebalance, group_shares, ride_factor, ride_slack, measure_p_delay, rule_digest, capacity_shares, private_share, boarding_time, wheelchair_share, wheelchair_time, depot, booked_ahead, effort, parties_digest, bookings_digest, mean_early_arrival, wheelchair_requests, wheelchair_served_share, wheelchair_mean_wait, wheelchair_p95_wait, wheelchair_efficiency, paid_hours, cost_per_day, p_delay_stderr, median_extra_time, p95_extra_time, p99_extra_time, extra_time_sd, shared_share, passengers, revenue_hours, revenue_km, deadhead_hours, passengers_per_revenue_hour, cost_per_passenger, mean_walk, mean_journey, roster
FROM results
JOIN sweep_settings USING (setting_id);
CREATE VIEW period_results AS
SELECT
    network, demand, fleet_size, capacity, dispatcher,
    printf('%02d:%02d', periods.start / 3600, periods.start % 3600 / 60) AS time_of_day,
    periods.start AS start, avg(periods.requests) AS requests, vehicles,
    sum(periods.requests * served_share) / sum(periods.requests) AS served_share,
    sum(riders * mean_wait) / sum(riders * (mean_wait NOTNULL)) AS mean_wait,
    CASE WHEN count(*) > 1 AND count(*) = (SELECT count(*) FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = periods.number + 2
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) THEN (
        SELECT min(wait) FROM (
            SELECT key + 0.0 AS wait, sum(value) OVER (ORDER BY key + 0.0) AS reached,
                sum(value) OVER () AS total
            FROM (SELECT riders FROM waits
        WHERE waits.setting_id = settings.setting_id AND waits.number = periods.number + 2
        AND waits.replication < coalesce(
            (SELECT max(replications) FROM sweep_settings WHERE setting_id = waits.setting_id),
            waits.replication + 1
        )) AS own, json_each(own.riders)
        ) WHERE 20 * reached >= 19 * total
    ) ELSE sum(riders * p95_wait) / sum(riders * (p95_wait NOTNULL)) END AS p95_wait,
    sum(riders * efficiency) / sum(riders) AS efficiency,
    sum(periods.requests * served_length_share) / sum(periods.requests) AS served_length_share,
    avg(vehicle_hours) AS vehicle_hours, avg(vehicle_km) AS vehicle_km,
    avg(overtime_hours) AS overtime_hours,
    load * fleet_size / mean_trip * 3600 AS rate, period, replayed, fleet_schedule,
    dispatcher_options, seed, count(*) AS replications,
    setting_id IN (SELECT setting_id FROM sweep_settings) AS in_study,
    setting_id,
    json_extract(dispatcher_options, '$.max_wait') AS max_wait,
    json_extract(dispatcher_options, '$.arrival_factor') AS arrival_factor,
    json_extract(dispatcher_options, '$.arrival_slack') AS arrival_slack,
    json_extract(dispatcher_options, '$.stop_time') AS stop_time,
    json_extract(dispatcher_options, '$.rebalance') AS rebalance,
    json_extract(dispatcher_options, '$.group_shares') AS group_shares,
    json_extract(dispatcher_options, '$.ride_factor') AS ride_factor,
    json_extract(dispatcher_options, '$.ride_slack') AS ride_slack,
    json_extract(dispatcher_options, '$.measure_p_delay') AS measure_p_delay,
    json_extract(dispatcher_options, '$.rule_digest') AS rule_digest,
    json_extract(dispatcher_options, '$.capacity_shares') AS capacity_shares,
    json_extract(dispatcher_options, '$.private_share') AS private_share,
    json_extract(dispatcher_options, '$.boarding_time') AS boarding_time,
    json_extract(dispatcher_options, '$.wheelchair_share') AS wheelchair_share,
    json_extract(dispatcher_options, '$.wheelchair_time') AS wheelchair_time,
    json_extract(dispatcher_options, '$.depot') AS depot,
    json_extract(dispatcher_options, '$.booked_ahead') AS booked_ahead,
    json_extract(dispatcher_options, '$.effort') AS effort,
    json_extract(dispatcher_options, '$.parties_digest') AS parties_digest,
    json_extract(dispatcher_options, '$.bookings_digest') AS bookings_digest,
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
COMMIT;
