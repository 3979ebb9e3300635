#!/usr/bin/env bats
# Fixed situations on stock Slurm and with the plugin. docs/oracle.md says what is compared.

source "$BATS_TEST_DIRNAME/../../packaging/lib/common.bash"

oracle() {
	run "$BATS_TEST_DIRNAME/run" --shrink 0 --save "$BATS_TEST_TMPDIR" "$@"
}

# does_no_harm SEED REQUESTS [COUNT]...: each COUNT names a kind of event that the seed must bring.
does_no_harm() {
	local count
	oracle "$1" --requests "$2"
	((status == 0))
	[[ $output == *'harms: 0'* ]]
	for count in requests "${@:3}"; do
		[[ $output =~ ", $count: "[1-9] ]]
	done
}

# stay_harmless NAME...: play saved situations. REQUESTS is how many must be judged, if not any.
stay_harmless() {
	local files=("${@/#/$BATS_TEST_DIRNAME/situations/}")
	oracle "${files[@]/%/.json}"
	((status == 0))
	[[ $output =~ "situations: $#, requests: "${REQUESTS:-[1-9][0-9]*},.*'harms: 0'$ ]]
}

# bats test_tags=full
@test "stock Slurm does itself no harm" {
	oracle 47 --requests 6 --judge stock
	((status == 0))
	[[ $output == *'requests: '[1-9]*'harms: 0' && $output != *'placed elsewhere'* ]]
}

# bats test_tags=full
@test "a harm is found, shrunk and printed" {
	oracle "$BATS_TEST_DIRNAME/situations/dear_node_first.json" --judge unweighted --shrink 120
	((status == 1))
	[[ $output == *'heavier: job1 runs on n1 (1 CPUs), where under stock Slurm it runs on n2'* ]]
	[[ $output == *$'\n    sbatch --job-name=job1 --time=30\n'* && $output != *n3* ]]
}

# bats test_tags=asleep
@test "GPU jobs come to no harm with speeds and switches" {
	does_no_harm 65 8 'for GPUs' 'placed elsewhere'
}

# bats test_tags=full
@test "GPU jobs that are held come to no harm where nodes sleep" {
	does_no_harm 3 16 'for GPUs' held
}

# bats test_tags=full
@test "jobs come to no harm with speeds, fair share and preemption" {
	does_no_harm 32 16 'for GPUs' preemptions 'by srun or salloc'
}

# bats test_tags=full
@test "jobs come to no harm with tiers, a series and holds" {
	does_no_harm 6 16 held 'meeting a hold'
}

# bats test_tags=full
@test "held jobs come to no harm where lower tiers are suspended" {
	does_no_harm 74 16 held 'by srun or salloc'
}

# bats test_tags=full
@test "jobs come to no harm where Weights stand against the watts" {
	does_no_harm 14 16 'for GPUs'
}

# bats test_tags=full
@test "a job that the main loop leaves to backfill preempts nothing" {
	stay_harmless busy_preference small_reservation
}

# bats test_tags=full
@test "a job keeps the tier, and the shared, reserved or awake node, that stock Slurm gives it" {
	REQUESTS=9 stay_harmless two_tiers shared_whole_nodes flex_reservation awake_gpu_node
}

# bats test_tags=full
@test "no job passes one that may preempt, or waits for GPU nodes that it will not get" {
	stay_harmless blocked_preemptor blocked_feature_count whole_gpu_nodes
}

# bats test_tags=full
@test "closed or kept nodes and groups of features do not hide stock Slurm's choice" {
	stay_harmless closed_{dear_node,plain_nodes,slow_node,slow_partition,range,tier} feature_groups contiguous
}

# bats test_tags=full
@test "no job waits for nodes that it may not have, or pays to spare GPUs in vain" {
	stay_harmless slow_nodes_taken cpus_beside_gpus all_memory_beside_gpus cheap_gpu_node_now
}

# bats test_tags=full
@test "a job gets idle CPUs, on the node that was priced" {
	stay_harmless busy_socket idle_socket linear_preference full_magnetic_reservation shared_after_hold
}

# bats test_tags=full
@test "a job waits no longer behind a suspended or unplanned job than it must" {
	stay_harmless suspended_job unweighted_backfill
}

# bats test_tags=full
@test "no job comes to slow nodes by a hold, or by passing others in a magnetic reservation" {
	stay_harmless slow_after_hold slow_magnetic_reservation
}

# bats test_tags=full
@test "a lone job, and one that could preempt but need not, gets the cheapest node" {
	stay_harmless lone_job flex_preemptor
}

# bats test_tags=full
@test "a job pays nothing for a plan that others have left, and gets all of its range" {
	stay_harmless left_plan range_of_group range_behind_victims
}

# bats test_tags=full
@test "spread, FLEX and socket-bound jobs cost no more than on stock Slurm" {
	stay_harmless spread_cores unweighted_{flex,sockets,whole_nodes}
}

# bats test_tags=full
@test "spread jobs with GPUs wait and cost no more than on stock Slurm" {
	[[ $(slurmctld -V) != *' 24.11.'* ]] || skip "stock Slurm 24.11 crashes as such a job is submitted"
	stay_harmless stale_hold spread_cpus
}

# bats test_tags=full
@test "neither memory that Slurm does not count nor a partition that comes up hides the cheap nodes" {
	stay_harmless uncounted_memory partition_comes_up
}

# bats test_tags=full
@test "a job waits only for nodes that are enough for it, and for the room that it has lent" {
	stay_harmless too_few_small_nodes lent_room swayed_switches
}

# bats test_tags=full
@test "the plugin is not blamed for idle CPUs, or for a victim that the order of jobs decides" {
	stay_harmless linear_sharing victim_by_order
}

# bats test_tags=full
@test "a held job gets the nodes that it waits for, and keeps its room from a choice that was not foreseen" {
	stay_harmless held_for_gpu_nodes light_dear_node unforeseen_choice
}

# bats test_tags=full
@test "no job waits for a room that it never had, or that another partition's job would close" {
	stay_harmless unconfirmed_room partitions_kept_apart whole_node_gpu_type
}

# bats test_tags=full
@test "the room of a held job that has just started hides no node from the next job" {
	stay_harmless room_of_started_job
}

# bats test_tags=full
@test "under select/linear a node that is too small costs a job none of its range" {
	stay_harmless linear_range
}

# bats test_tags=full
@test "a job that preempts is judged by stock Slurm's answer once the victims have ended" {
	stay_harmless victims_end_apart victim_of_another
}

# bats test_tags=full
@test "a job is shared out among its nodes as it was when they were priced" {
	stay_harmless split_among_fewer
}

# bats test_tags=full
@test "backfill sees the nodes that the comparison has put to sleep" {
	oracle "$BATS_TEST_DIRNAME/situations/backfill_wakes_node.json" --verbose
	((status == 0))
	[[ $output == *'job3 runs on n'[13]* ]]
}

# bats test_tags=full
@test "the plugin is not blamed for a waking node, or for an array that the comparison splits" {
	stay_harmless waking_shared_node split_array
}
