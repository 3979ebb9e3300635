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
	for key in configuration nodes passes held_jobs held_job_count classes; do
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
