# senergy calibrate, against the counters that real slurmd report.

load ../helpers/senergy

# counter NODE TEXT: what the node's counter reads from now on.
counter() {
	echo "${@:2}" >"$SLURM_CONF.$1.new"
	mv "$SLURM_CONF.$1.new" "$SLURM_CONF.$1.watts"
}

reports_watts() {
	[[ $(scontrol show node "$1") == *"CurrentWatts=$2 "* ]]
}

@test "calibrate samples the counters, and leaves out those that are dead or stale" {
	energy_conf <<<'nodes = ({ names = "DEFAULT"; working_watts = 900; idle_watts = 90; });'
	start_cluster 'NodeName=n[1-6] CPUs=4 Gres=gpu:2' --slurmd none
	run -1 senergy calibrate --sample 0:01
	[[ $output == *"the cluster has no energy counters"* ]]

	cluster stop-controller
	cluster set "$(grep ^PluginDir= "$SLURM_CONF"):$BUILD_DIR/tests/cluster/counters/.libs" \
		AcctGatherEnergyType=acct_gather_energy/file AcctGatherNodeFreq=1
	# 100 W at rest, 20 W for a CPU and 200 W for a GPU.
	counter n1 100 now
	counter n2 180 now
	counter n3 520 now
	counter n4 380 now
	counter n5 0 now
	counter n6 111 1000000000
	cluster start-controller
	cluster start-nodes 'n[1-6]'
	wait_until node_is idle 'n[1-6]'
	jobs=("$(lasting -w n2 -c4)" "$(lasting -w n3 -c1 --gres=gpu:2)" "$(lasting -w n4 -c4 --gpus=1)")
	wait_until job_is RUNNING "${jobs[@]}"
	for expected in n1=100 n2=180 n3=520 n4=380 n6=111; do
		wait_until reports_watts "${expected%=*}" "${expected#*=}"
	done

	senergy calibrate --json --sample 0:02 >result.json 2>progress
	assert_equal "$(jq -c '.entries[0] | [.idle_watts, .cpu_watts, .gpu_watts, .working_watts, .old.idle_watts]' \
		result.json)" '[100,80,200,580,90]'
	jq -e '.source == "counters" and (.entries[0].left_out | .zero > 0 and .stale > 0)' result.json
	grep -q 'sampled for 00:00:02 of 00:00:02' progress

	# A file of readings needs no sizes in energy.conf, where the cluster has them.
	assert_equal "$(answer '.entries[0].working_watts' calibrate --timeout "$PATIENCE" --readings - \
		<<<$'node,busy_cpus,busy_gpus,watts\nn1,0,0,50\nn1,4,2,450')" 450
}
