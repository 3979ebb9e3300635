#!/usr/bin/env bats
# A mixed workload, against stock Slurm.

# bats file_tags=slow

load ../helpers/mix

@test "500 random jobs end as they do on stock Slurm" {
	start_cluster "${MIX_CLUSTER[@]}" SchedulerParameters=bf_interval=2
	run_mix "${SEED:-1}" 500
	cp outcome "$BATS_TEST_TMPDIR/stock"
	BATS_TEST_COMPLETED=1 cluster_teardown

	cluster_setup
	two_classes 'max_delay = "1:00";'
	start_plugin "${MIX_CLUSTER[@]}" SchedulerParameters=sched_interval=-1,bf_interval=2
	run_mix "${SEED:-1}" 500
	diff "$BATS_TEST_TMPDIR/stock" outcome
	assert_equal "$(sort runs | uniq --repeated)" ''
	wait_until no_job_is_masked
	for state in COMPLETED FAILED CANCELLED PENDING; do
		grep -q " $state$" outcome
	done
	(($(log_count 'sched: Allocate') > 250))
}
