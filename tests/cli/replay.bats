#!/usr/bin/env bats
# senergy replay: its figures against sums done by hand, and its reports.

load helpers

# swf FILE "SUBMIT RUN CPUS LIMIT"...
swf() {
	printf '%s\n' "${@:2}" |
		awk '{ print NR, $1, -1, $2, $3, -1, -1, $3, $4, -1, 1, 1, 1, -1, -1, -1, -1, -1 }' >"$1"
}

# two_nodes [LEAN_SETTINGS]
two_nodes() {
	cat >energy.conf <<-EOF
		nodes = (
		  { names = "dear"; cpus = 4; working_watts = 500; idle_watts = 100; sleep_watts = 10; },
		  { names = "lean"; cpus = 4; working_watts = 60; idle_watts = 20; sleep_watts = 2; ${1-} }
		);
		policy = { batch_window = "0"; };
	EOF
}

# A seeded mix of 2,000 jobs that keeps about 50 CPUs busy.
mixed_trace() {
	awk 'function roll(n) { seed = seed * 16807 % 2147483647; return seed % n }
		BEGIN { for (seed = 1; n++ < 2000;) {
			run = 60 * 2 ^ roll(10); cpus = 2 ^ roll(5); submit += roll(1500)
			print n, submit, -1, run, cpus, -1, -1, cpus, run * (1 + roll(3)), -1, 1, roll(9),
				1, -1, -1, -1, -1, -1 } }' >mixed.swf
}

@test "each policy pays for its nodes' work, and for idling to the common horizon" {
	two_nodes 'speed = 2;'
	swf jobs.swf '500 1000 2 2000'
	run -0 senergy replay --json jobs.swf
	json_holds '.jobs == 1 and .horizon_seconds == 1000'
	json_holds '.policies.stock.energy_joules | near(120 * 1000 + 200 * 1000)'
	json_holds '.policies.weights.energy_joules | near(120 * 1000 + 20 * 500)'
	json_holds '.policies.energy | .energy_joules == 130000 and .classes[1].busy_fraction == 0.25'
}

@test "a job on several nodes runs at the pace of the slowest" {
	two_nodes 'speed = 2;'
	swf jobs.swf '0 1000 5 2000'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.weights.energy_joules | near((120 + 40 + 100) * 1000)'
}

@test "a long job waits for the cheap node, unless --max-delay forbids it" {
	two_nodes
	swf jobs.swf '0 600 4 600' '100 20000 3 20000'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.energy | .mean_wait_seconds == 250 and .max_wait_seconds == 500'
	json_holds '.policies.energy.energy_joules | near(120 * 20600 + 40 * 600 + 30 * 20000)'
	json_holds '.policies.weights.energy_joules | near(120 * 20600 + 40 * 600 + 300 * 20000)'
	run -0 senergy replay --json --max-delay 0 jobs.swf
	json_holds '.policies | .energy.energy_joules == .weights.energy_joules'
}

@test "the baselines backfill by time limits, not by true run times" {
	two_nodes
	swf jobs.swf '0 100 6 100' '1 10 8 10' '2 10 2 500' '3 50 2 50'
	run -0 senergy replay --json jobs.swf
	json_holds '[.policies.stock, .policies.weights] | all(.mean_wait_seconds == (99 + 108) / 4
		and .p95_wait_seconds == 108 and (.mean_bounded_slowdown | near((2 + 10.9 + 11.8) / 4)))'
}

@test "--suspend-after counts sleeping, waking and the wait for it" {
	two_nodes 'wake_seconds = 50;'
	swf jobs.swf '0 100 4 100' '1000 10000 4 10000'
	run -0 senergy replay --json --suspend-after 200 jobs.swf
	json_holds '.horizon_seconds == 11050 and .policies.energy.max_wait_seconds == 50'
	json_holds '.policies.weights.classes | .[0].energy_joules == 100 * 200 + 10 * 10850 and
		.[1].energy_joules == 60 * (100 + 50 + 10000) + 20 * 200 + 2 * 700 and .[1].wakes == 1'
}

@test "money and CO2 appear only where a price or an intensity is given" {
	two_nodes
	swf jobs.swf '0 22500 4 30000'
	run -0 senergy replay --json --price 0.25 --co2 400 jobs.swf
	json_holds '.policies.energy | .energy_kwh == 1 and .cost == 0.25 and .co2_kg == 0.4'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.energy | has("cost") or has("co2_kg") | not'
}

@test "on equal nodes the plugin waits exactly as Slurm does" {
	lines_to energy.conf 'policy = { batch_window = "0"; };' \
		'nodes = ( { names = "n[1-14]"; cpus = 4; working_watts = 50; idle_watts = 9; } );'
	mixed_trace
	run -0 senergy replay --json mixed.swf
	json_holds '.policies | .weights.mean_wait_seconds > 600 and .energy == .weights'
}

@test "--sweep shows that waiting buys energy, the same on every run" {
	lines_to energy.conf 'nodes = ( { names = "a[1-12]"; cpus = 4; working_watts = 90; idle_watts = 9; },' \
		'{ names = "b[1-14]"; cpus = 4; working_watts = 20; idle_watts = 3; } );'
	mixed_trace
	run -0 senergy replay --json --sweep mixed.swf
	json_holds '.sweep | .[0].max_delay_seconds == 0 and .[-1].energy_joules < 0.9 * .[0].energy_joules
		and .[-1].mean_wait_seconds > .[0].mean_wait_seconds'
	json_holds '.sweep[4].energy_joules == .policies.energy.energy_joules'
	[[ $output == "$(senergy replay --json --sweep mixed.swf)" ]]
}

@test "the table calls energy modelled, and keeps progress off a pipe" {
	two_nodes
	swf jobs.swf '0 600 4 600' '100 20000 3 20000' '200 0 1 60'
	run -0 --separate-stderr senergy replay jobs.swf
	contains "$output" 'Against weights, energy uses 63.6% less (modelled)'
	contains "$output" 'no run time: 1'
	[[ -z ${stderr-} ]]
}

@test "a terminal is shown progress" {
	swf jobs.swf '0 600 4 600'
	run -0 script --quiet --return --command 'senergy replay jobs.swf' /dev/null
	contains "$output" 'replay 3 of 3, energy  100%'
}

@test "--html writes one page, in which a file's name stays text" {
	swf '<img src=x>.swf' '0 600 4 600'
	run -0 senergy replay --sweep --price 0.2 --html report.html '<img src=x>.swf'
	contains "$(<report.html)" 'img src=x'
	contains "$(<report.html)" 'What waiting buys'
	run -1 grep -Ei '<(img|script|link)|https?:|\bnan\b|\binf\b' report.html
	refuses 2 'would overwrite' replay --html energy.conf '<img src=x>.swf'
}

@test "three public logs save 8% on average, each for under 20 minutes more wait" {
	needs_shared data/traces/KTH-SP2-1996-2.1-cln.swf.gz
	for name in KTH-SP2 CTC-SP2 HPC2N; do
		senergy replay --json -f "$SHARED_DIR"/data/{clusters/"$name".conf,traces/"$name"-*}
	done >replays.json
	run -0 jq --slurp 'map(.policies)' replays.json
	json_holds 'map(.energy.energy_joules / .weights.energy_joules | log) | add / 3 | exp <= 0.92'
	json_holds 'all(.energy.mean_wait_seconds <= .weights.mean_wait_seconds + 1200 and
		.weights.energy_joules < .stock.energy_joules)'
}
