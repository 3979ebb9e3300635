# The private cluster itself, on stock Slurm.

load ../helpers/cluster

FAST=SchedulerParameters=batch_sched_delay=0,sched_interval=1

@test "jobs run on the nodes that their features and GPUs call for" {
	start_cluster "$FAST" 'NodeName=plain[1-2] CPUs=2' 'NodeName=big CPUs=8 Features=big' \
		'NodeName=cards CPUs=2 Gres=gpu:2'
	big=$(submit --constraint=big true)
	cards=$(submit --gres=gpu:2 true)

	wait_until job_is COMPLETED "$big" "$cards"
	assert_equal "$(job_nodes "$big")" big
	assert_equal "$(job_nodes "$cards")" cards
	assert_equal "$(timeout "$PATIENCE" srun --nodelist=plain2 printenv SLURMD_NODENAME)" plain2
}

@test "stop leaves nothing running, after a reconfigure and with a job that has detached" {
	start_cluster "$FAST" 'NodeName=one'
	scontrol reconfigure
	submit 'setsid -f sh -c "echo \$\$ >stray; exec sleep 300"; echo $$ $PPID >job; sleep 300'
	wait_until test -s job -a -s stray
	read -r script stepd <job
	mapfile -t processes < <(identify "$(cluster pid slurmctld)" "$(cluster pid slurmd-one)" \
		"$(cluster pid munged)" "$stepd" "$script" "$(<stray)")
	assert_equal "${#processes[@]}" 6

	cluster stop
	have_ended "${processes[@]}"
}

@test "the queue survives kill -9 of the controller" {
	start_cluster "$FAST" 'NodeName=one'
	job=$(submit --hold true)
	cluster stop-controller
	cluster start-controller
	cluster kill-controller
	cluster start-controller

	scontrol release "$job"
	wait_until job_is COMPLETED "$job"
}

# bats test_tags=asleep
@test "a backup controller takes over" {
	start_cluster --backup "$FAST" 'NodeName=one'
	cluster kill-controller
	wait_until log_has 'Running as primary' backup

	job=$(submit true)
	wait_until job_is COMPLETED "$job"
}

@test "accounting records a job" {
	start_cluster --accounting "$FAST" 'NodeName=one'
	job=$(submit true)

	is_recorded() {
		[[ $(sacct --noheader --parsable2 --allocations --jobs="$job" --format=state) == COMPLETED ]]
	}
	wait_until is_recorded
}

# bats test_tags=asleep
@test "power saving stops a slurmd and starts it again" {
	start_cluster "$FAST" 'NodeName=one' SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume \
		SuspendTime=600 SuspendTimeout=1 ResumeTimeout=60
	scontrol update NodeName=one State=POWER_DOWN
	wait_until node_is 'idle~' one
	wait_until not cluster pid slurmd-one

	job=$(submit true)
	wait_until job_is COMPLETED "$job"
}

@test "a node can be added" {
	start_cluster "$FAST" 'NodeName=one'
	cluster stop-controller
	cluster set 'NodeName=two CPUs=4'
	cluster start-controller
	cluster start-nodes two

	job=$(submit --cpus-per-task=4 true)
	wait_until job_is COMPLETED "$job"
	assert_equal "$(job_nodes "$job")" two
}

@test "2,000 nodes need only one slurmd" {
	start_cluster --slurmd n2000 "$FAST" 'NodeName=n[1-2000]'

	assert_equal "$(sinfo --noheader --summarize --format=%D)" 2000
	assert_equal "$(timeout "$PATIENCE" srun --nodelist=n2000 printenv SLURMD_NODENAME)" n2000
}

@test "the cluster stays on loopback where the host's name does not" {
	unshare --uts true || skip "changing the host's name needs root"
	cluster set 'NodeName=one'

	run timeout "$PATIENCE" unshare --uts bash -ec 'hostname no-such-host; eval "$(../cluster env)"
		../cluster start; srun printenv SLURMD_NODENAME'
	assert_equal "$output" one
	sockets=$(ss -Hltnp | grep -E "pid=($(cluster pid slurmctld)|$(cluster pid slurmd-one)),")
	assert_equal "$(awk '{ sub(/:.*/, "", $4); print $4 }' <<<"$sockets" | sort -u)" 127.0.0.1
}

@test "a controller that cannot start is reported, and nothing is left running" {
	run start_cluster 'NodeName=one' SchedulerType=sched/nonesuch

	assert_equal "$status" 1
	[[ $output == *nonesuch*"slurmctld did not start"* ]]
	not cluster pid munged
}
