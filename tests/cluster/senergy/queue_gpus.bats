# senergy plan --queue with GPUs, and with delays of a job's own.

load ../helpers/senergy

# Every scheduler is off, so that what is submitted stays in the queue.
FROZEN=SchedulerParameters=sched_interval=-1,bf_interval=-1,defer

# placed JOB FILTER
placed() {
	jq --compact-output --raw-output ".placements[] | select(.job == \"$1\") | $2" plan.json
}

@test "every way of asking for GPUs is planned, on nodes that have them" {
	energy_conf <<-EOF
		nodes = ( { names = "DEFAULT"; working_watts = 2000; idle_watts = 10; },
		          { names = "lean[1-2]"; working_watts = 900; idle_watts = 10; } );
		policy = { max_delay = "unlimited"; };
	EOF
	start_cluster "$FROZEN" --slurmd none 'NodeName=plain CPUs=8 Gres=nic:1' \
		'NodeName=dear CPUs=8 Gres=gpu:a100:4,shard:16' 'NodeName=lean[1-2] CPUs=8 Gres=gpu:v100:4' \
		'NodeName=mig CPUs=8 Gres=gpu:3g.40gb:2'
	per_node=$(brief --nodes=2 --gres=gpu:v100:3)
	in_all=$(brief --gpus=v100:6)
	per_task=$(brief --ntasks=3 --gpus-per-task=1)
	per_socket=$(brief --sockets-per-node=1 --gpus-per-socket=2)
	with_cpus=$(brief --gpus=2 --cpus-per-gpu=3)
	typed=$(brief --gres=gpu:a100:1)
	slice=$(brief --gres=gpu:3g.40gb:1)
	shards=$(brief --gres=shard:2)
	other=$(brief --gres=nic:1)

	senergy plan --queue --json >plan.json
	assert_equal "$(placed "$per_node" '[(.nodes | sort), .gpus]')" '[["lean1","lean2"],[3,3]]'
	assert_equal "$(placed "$in_all" '[(.nodes | sort), .gpus]')" '[["lean1","lean2"],[3,3]]'
	assert_equal "$(placed "$per_task" '[.cpus, .gpus]')" '[[3],[3]]'
	assert_equal "$(placed "$per_socket" .gpus)" '[2]'
	assert_equal "$(placed "$with_cpus" '[.cpus, .gpus]')" '[[6],[2]]'
	assert_equal "$(placed "$typed" '[.nodes, .gpus]')" '[["dear"],[1]]'
	assert_equal "$(placed "$slice" '[.nodes, (.gpus[0] * 7 | round)]')" '[["mig"],3]'
	assert_equal "$(placed "$shards" '[.nodes, .gpus]')" '[["dear"],[0.5]]'
	assert_equal "$(placed "$other" '[.nodes, .gpus]')" '[["plain"],[0]]'
}

@test "jobs wait behind running GPUs for as long as their own delays allow" {
	two_classes 'delays = ( { partition = "debug"; max_delay = "0"; } );'
	start_cluster 'NodeName=lean1 CPUs=8 Gres=gpu:2' 'NodeName=dear1 CPUs=8 Gres=gpu:2' \
		'PartitionName=main Nodes=ALL Default=YES' 'PartitionName=debug Nodes=ALL'
	running=$(lasting --nodelist=lean1 --gres=gpu:2)
	wait_until job_is RUNNING "$running"
	cluster set "$FROZEN"
	scontrol reconfigure

	# where OPTION...: the node of a long job that waits alone, and whether it starts at once.
	where() {
		local job
		job=$(submit --time=600 --gres=gpu:1 "$@" true)
		senergy plan --queue --json ${FLAG:+"$FLAG"} >plan.json
		scancel "$job"
		placed "$job" '"\(.nodes[0]) \(.start == 0)"'
	}
	assert_equal "$(where)" "lean1 false"
	assert_equal "$(where --partition=debug)" "dear1 true"
	assert_equal "$(where --comment=energy:delay=0)" "dear1 true"
	assert_equal "$(where --partition=debug --comment=energy:delay=60)" "lean1 false"
	assert_equal "$(FLAG=--max-delay=0 where --comment=energy:delay=60)" "dear1 true"
}
