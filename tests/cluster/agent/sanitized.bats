#!/usr/bin/env bats
# The plugin under AddressSanitizer, in a real slurmctld.

# bats file_tags=sanitize

load ../helpers/mix

@test "a mixed workload shows no memory error, undefined behaviour or leak of the plugin's" {
	export BUILD_DIR=$BUILD_DIR/sanitize
	[[ -f $BUILD_DIR/plugin/.libs/sched_energy.so ]] || skip "'tests/run sanitize' builds the plugin for this"
	two_classes "max_delay = \"0:30\"; metrics_file = \"$PWD/energy.prom\";"
	CLUSTER_PRELOAD=$(gcc -print-file-name=libasan.so)
	export CLUSTER_PRELOAD UBSAN_OPTIONS=halt_on_error=1
	export ASAN_OPTIONS=log_path=$PWD/asan:fast_unwind_on_malloc=0:malloc_context_size=12:detect_odr_violation=0
	export LSAN_OPTIONS=exitcode=0
	start_plugin "${MIX_CLUSTER[@]}"
	run_mix 3 60
	lasting --array=1-50 --exclusive
	wait_until node_is allocated 'lean[1-4]'
	reconfigure
	wait_until node_is allocated 'lean[1-4]'
	cluster stop-controller
	# slurmctld leaks of its own accord; a leak is ours if we are nearer to it than slurmctld is.
	assert_equal "$(cat asan.* 2>/dev/null | awk '/ERROR: AddressSanitizer/ { print }
		/^(Direct|Indirect) leak/ { open = 1 }
		open && /slurmctld\+0x|\/slurmctld\// { open = 0 }
		open && /_energy\.so|(plugin|core|conf)\/[a-z_\/]+\.c:/ { print; open = 0 }')" ''
}
