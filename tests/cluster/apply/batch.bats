#!/usr/bin/env bats
# A batch on real Slurm is placed as `senergy plan` places it.

load ../helpers/energy

# mixed_nodes ALGORITHM SPEED_OF_MID SPEED_OF_NEW
mixed_nodes() {
	energy_conf <<-EOF
		nodes = (
		  { names = "aged[1-2]"; working_watts = 700; idle_watts = 20; },
		  { names = "mid[1-2]"; working_watts = 130; idle_watts = 30; speed = $2; },
		  { names = "new1"; working_watts = 120; idle_watts = 40; speed = $3; }
		);
		policy = { algorithm = "$1"; batch_window = "0:08"; };
	EOF
	start_plugin 'NodeName=aged[1-2]' 'NodeName=mid[1-2]' 'NodeName=new1'
	cat >job.sh <<-EOF
		#!/bin/sh
		case \$SLURMD_NODENAME in mid*) speed=$2 ;; new*) speed=$3 ;; *) speed=1 ;; esac
		exec sleep "\$(awk "BEGIN { print \$1 / \$speed }")"
	EOF
}

# Sum lines of "NODE WORK" by node.
loads() {
	awk '{ load[$1] += $2 } END { for (node in load) print node, load[node] }' | sort
}

# Submits jobs of so many seconds of work, and compares each node's load with the plan's.
check_batch() {
	local work jobs=() number=0
	echo id,seconds >jobs.csv
	# Held until all are in, since a busy machine may take longer than the window to submit.
	for work; do
		echo "$((++number))-$work,$work" >>jobs.csv
		jobs+=("$(sbatch --parsable --hold -o /dev/null -t 5 -J "$work" "$(runtime "$work")" \
			job.sh "$work")")
	done
	scontrol release "$(IFS=, && echo "${jobs[*]}")"
	keep_backfill_busy
	wait_until job_is COMPLETED "${jobs[@]}"

	senergy plan --json -f "$CLUSTER_DIR/energy.conf" jobs.csv >plan.json
	assert_equal "$(squeue --noheader --states=completed --format='%N %j' | loads)" \
		"$(jq -r '.placements[] | "\(.nodes[0]) \(.job | sub(".*-"; ""))"' plan.json | loads)"
	ran_on 'mid[12]|new1' "${jobs[@]}"
	(($(backfill_cycles) >= 3))
	log_has "batch of $# jobs: working set mid\[1-2\],new1, modelled energy $(
		printf %.0f "$(jq .energy_joules plan.json)"
	) J"
}

@test "the paper's plan is followed on nodes of equal speed" {
	mixed_nodes paper 1 1
	check_batch 2 5 3 4 2 6 3 2
}

# bats test_tags=asleep
@test "the paper's plan is followed on nodes of different speeds" {
	mixed_nodes paper 1.5 2.5
	check_batch 4 10 6 8 5 12 7 3
}

@test "the refined plan is followed on nodes of equal speed" {
	mixed_nodes refined 1 1
	check_batch 5 5 4 4 3 3 3
}

# bats test_tags=asleep
@test "the refined plan is followed on nodes of different speeds" {
	mixed_nodes refined 1.5 2.5
	check_batch 4 10 6 8 5 12 7 3
}

@test "jobs bound for one node start in priority order" {
	start_plugin NodeName=dear1 NodeName=lean1
	for nice in 300 100 200; do
		queued+=("$(submit --hold --nice=$nice --time=1 "$(runtime $((nice / 100)))" \
			"echo $nice >>order; sleep $((nice / 100))")")
	done
	# They are released one by one, so no stall may put a later one ahead.
	scontrol release "${queued[1]},${queued[2]},${queued[0]}"
	completes_on lean1 "${queued[@]}"
	assert_equal "$(xargs <order)" '100 200 300'
}

@test "backfill takes no job from a burst of submissions" {
	energy_conf <<<'nodes = ( { names = "dear[1-2]"; working_watts = 900; idle_watts = 1; },
		{ names = "lean[1-2]"; working_watts = 20; idle_watts = 1; } );
		policy = { max_delay = "unlimited"; };'
	start_four
	for _ in {1..20}; do
		lasting
	done
	wait_until node_is allocated 'lean[1-2]'
	let_backfill_try
	node_is idle 'dear[1-2]'
}

@test "a steady stream of submissions does not stretch the batch window" {
	start_four
	first=$(brief)
	wait_until eval "brief >/dev/null && job_is COMPLETED $first"
}

@test "an array's tasks keep to the working set" {
	start_four
	job=$(submit --array=1-8 --time=1 "$(runtime 1)" 'sleep 1')
	completes_on 'lean[12]' "$job"
	assert_equal "$(job_nodes "$job" | sort -u | xargs)" 'lean1 lean2'
}
