#!/usr/bin/env bats
# `senergy replay` predicts real Slurm.

# bats file_tags=slow

load ../helpers/energy

play_trace() {
	"$BATS_TEST_DIRNAME/../tools/play_trace" "$@"
}

# check_policy POLICY LINE...: play a trace on a cluster with these slurm.conf lines.
check_policy() {
	play_trace conf | energy_conf
	play_trace make "${SEED:-1}" >trace.swf
	senergy replay --json trace.swf >replay.json
	start_cluster 'NodeName=aged[1-2] CPUs=4 Weight=3' 'NodeName=mid[1-2] CPUs=4 Weight=2' \
		'NodeName=new[1-2] CPUs=4 Weight=1' "${@:2}"
	play_trace submit trace.swf
	PATIENCE=300 wait_until queue_is_empty

	local real replayed
	real=$(play_trace energy "$(jq .horizon_seconds replay.json)")
	replayed=$(jq ".policies.$1.energy_joules" replay.json)
	printf '# %s: %.0f J on real Slurm, %.0f J replayed\n' "$1" "$real" "$replayed" >&3
	jq --null-input --exit-status "($real / $replayed - 1 | fabs) <= 0.05"
}

@test "with Weights, modelled energy is within 5% of the replay" {
	check_policy weights SchedulerParameters=bf_interval=1,batch_sched_delay=0
}

@test "with the plugin, modelled energy is within 5% of the replay" {
	check_policy energy "${PLUGIN[@]}"
}
