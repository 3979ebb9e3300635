#!/usr/bin/env bats
# senergy status, on state files alone.

bats_require_minimum_version 1.5.0

setup() {
	PATH=${BUILD_DIR:-$BATS_TEST_DIRNAME/../../build}:$PATH
	export TZ=UTC
	cd "$BATS_TEST_TMPDIR" || return
}

# state JQ_FILTER: write state.json, as a running plugin has just left it, but for the filter.
state() {
	jq ".updated_time = now | $1" "$BATS_TEST_DIRNAME/state-v1.json" >state.json
}

@test "a state file of version 1 is shown whole" {
	state .
	run -0 senergy status --state state.json
	[[ $output == *'algorithm refined, max_delay 04:00:00'* ]]
	[[ $output == *'Idle         gen1-[01-32] (32)'* ]]
	[[ $output =~ 41_7\ +cheaper\ nodes\ +2026-01-01\ 00:10:00\ +2026-01-01\ 04:00:00\ +gen2-03 ]]
	[[ $output =~ gen1-\[01-32\]\ +32\ +1632\ +2(\.0+)?\ MWh ]]
	senergy status --state state.json --json |
		jq -e '.running and (.stale | not) and .classes[1].modelled_joules == 3600000000'
}

@test "series, holds, cost, CO2 and measured watts are shown" {
	state '.configuration += { objective: "co2", patience: 2, delay_count: 1 }
		| .objective_in_force = "energy"
		| .series = { price: { state: "last_good", file: "/p.csv", error: "/p.csv:3: cut",
			currency: "EUR", per_kwh: 0.25, end_time: 1767229200 },
			co2: { state: "unusable", error: "/c.csv: it is out of date" } }
		| .holds = { job_count: 3, total_seconds: 4000, longest_seconds: 3600 }
		| .held_jobs[0].reason = "cleaner_power"
		| . + { modelled_cost: -12.5, cost_covers_joules: 3.6e9, modelled_co2_kg: 900, co2_covers_joules: 7.2e9 }
		| .classes[0] += { measured_node_count: 2, measured_watts: 130, measured_nodes_modelled_watts: 102 }'
	run -0 senergy status --state state.json
	[[ $output == *'0.25 EUR a kWh now, from the last good reading of /p.csv, until 2026-01-01 01:00:00'* ]]
	[[ $output == *'/c.csv: it is out of date'*'planning by joules until there is a series for co2'* ]]
	[[ $output == *'3 jobs, for 01:06:40 in all and 01:00:00 at most'* ]]
	[[ $output =~ 41_7\ +cleaner\ power ]]
	[[ $output == *'-12.50 EUR, modelled'*'900.00 kg, modelled'* ]]
	[[ $output =~ gen1-\[01-32\]\ +2\ of\ 32\ +130\ +102 && $output == *RAPL* ]]
}

@test "a file that has not been rewritten is stale" {
	state '.updated_time -= 600'
	run -1 --separate-stderr senergy status --state state.json --json
	jq -e '.stale and (.running | not) and (.problem | test("stale"))' <<<"$output"
}

@test "a plugin that has stopped, or never ran, is not running" {
	run -1 senergy status --state state.json
	[[ $output == *'not running'* ]]
	state '.mode = "stopped"'
	run -1 senergy status --state state.json
	[[ $output == *'not running'* && $output == *'gen2-[01-08]'* ]]
}

@test "damaged and later files are refused" {
	for filter in '[]' '"text"' 'del(.mode)' '.version = "1"' '.updated_time = null'; do
		state "$filter"
		run -1 senergy status --state state.json
		[[ $output == *'state.json is damaged'* ]]
	done
	state '.version = 2'
	run -1 senergy status --state state.json
	[[ $output == *'later release'* ]]
}

@test "members of the wrong type do no harm, and text stays text" {
	for key in configuration nodes passes held_jobs held_job_count classes series holds; do
		for value in null 7 '"x"' '[1, null, {}]' '{}'; do
			state ".$key = $value"
			run -0 senergy status --state state.json
			[[ $output == 'Plugin '* ]]
		done
	done
	state '.configuration.error = "a\u001b[2Jb"'
	run -0 senergy status --state state.json
	[[ $output == *'a\x1b[2Jb'* ]]
}

@test "metrics_file is a full path, given once" {
	nodes='nodes = ( { names = "a"; working_watts = 2; idle_watts = 1; } );'
	for text in 'metrics_file = "/m.prom";' 'policy = { metrics_file = "/m.prom"; };'; do
		echo "$nodes $text" >energy.conf
		senergy check --offline -f energy.conf
	done
	for text in 'metrics_file = "m.prom";' 'metrics_file = 1;' \
		'metrics_file = "/a"; policy = { metrics_file = "/b"; };'; do
		echo "$nodes $text" >energy.conf
		run -1 senergy check --offline -f energy.conf
		[[ $output == 'energy.conf:1: metrics_file '* ]]
	done
}
