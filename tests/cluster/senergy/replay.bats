#!/usr/bin/env bats
# senergy replay --since, with real slurmdbd, against the plugin's own meter.

# bats file_tags=full

load ../helpers/senergy

IDLE_WATTS=40

start_site() {
	energy_conf <<-EOF
		nodes = (
		  { names = "dear[1-2]"; working_watts = 400; idle_watts = 10; },
		  { names = "lean"; working_watts = 100; idle_watts = 10; },
		  { names = "cards"; working_watts = 900; idle_watts = 10; }
		);
		policy = { batch_window = "0"; max_delay = "0"; };
	EOF
	start_plugin --accounting SelectTypeParameters=CR_CPU_Memory AccountingStorageTRES=gres/gpu \
		'NodeName=dear[1-2] CPUs=4 RealMemory=4000' 'NodeName=lean CPUs=4 RealMemory=1000' \
		'NodeName=cards CPUs=8 RealMemory=4000 Gres=gpu:2' \
		'PartitionName=cpu Nodes=dear[1-2],lean Default=YES' 'PartitionName=old Nodes=dear2' \
		'PartitionName=gpu Nodes=cards'
}

# The third GPU job waits for a GPU, and memory keeps the second CPU job off the lean node.
# sacct has only whole seconds, so the jobs are long enough for one to be 2%.
run_jobs() {
	local options
	for options in '-p gpu --gres=gpu:1 --mem=100'{,,} '-c2 --mem=800'{,} '-p old -c4 --mem=100'; do
		# shellcheck disable=SC2086
		submit --time=2 $options 'sleep 50'
	done
	wait_until queue_is_empty
}

all_are_recorded() {
	(($(sacct --allocations --noheader --starttime=now-1hour --endtime=now --state=COMPLETED | wc -l) == 6))
}

# Joules above idle since the plugin began to count, once its file shows the cluster at rest.
metered_joules() {
	senergy status --json --timeout "$PATIENCE" | jq --exit-status --argjson idle "$IDLE_WATTS" '
		select([.classes[].modelled_watts] | add == $idle) |
		([.classes[].modelled_joules] | add) - $idle * (.updated_time - .counted_since_time)'
}

@test "--since replays the site as it is, to within 5% of the plugin's meter" {
	start_site
	run_jobs
	wait_until all_are_recorded
	wait_until metered_joules

	SLURM_TIME_FORMAT=relative senergy replay --since 1hour --json >replay.json
	assert_equal "$(jq --compact-output '[.jobs, (.skipped | add), (.policies | keys)]' replay.json)" \
		'[6,0,["energy","site","stock","weights"]]'
	ratio=$(jq "($(metered_joules) + $IDLE_WATTS * .horizon_seconds) / .policies.energy.energy_joules" \
		replay.json)
	echo "metered over replayed: $ratio"
	jq --exit-status --null-input "$ratio - 1 | fabs <= 0.05"

	run -0 senergy replay --since 1hour --advise
	[[ $output == *'real mean wait'* && $output == *'Best within 10 min of added mean wait'* ]]
}
