#!/usr/bin/env bats
# Power saving, with scripts that really stop and start slurmds.

load ../helpers/energy

start_awake() {
	start_plugin SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume SuspendTime=600 \
		SuspendTimeout=1 ResumeTimeout=120 "$@"
}

# Nodes are let sleep only once the cluster is up.
start_saving() {
	start_awake "$@"
	cluster set SuspendTime=2
	reconfigure
}

# Slurm may take half a minute more to see that a woken node is ready.
is_placed() {
	[[ $(job_state "$1") != PENDING ]]
}

# Slurm calls a node asleep after SuspendTimeout, whether or not its script is done.
all_asleep() {
	local node
	node_is 'idle~' "$1" || return
	for node in $(scontrol show hostnames "$1"); do
		not cluster pid "slurmd-$node" >/dev/null || return
	done
}

# bats test_tags=asleep
@test "nodes left idle go to sleep, and of the sleepers the cheapest is woken" {
	start_saving 'NodeName=dear[1-2]' 'NodeName=lean[1-2]'
	wait_until all_asleep 'dear[1-2],lean[1-2]'
	completes_on 'lean[12]' "$(submit --array=1-4 --time=1 "$(runtime 1)" 'sleep 1')"
	all_asleep 'dear[1-2]'
	wait_until all_asleep 'lean[1-2]'
}

@test "two half-node jobs wake one node" {
	start_saving 'NodeName=lean[1-3] CPUs=4'
	wait_until all_asleep 'lean[1-3]'
	jobs=("$(lasting -c 2)" "$(lasting -c 2)")
	wait_until is_placed "${jobs[0]}"
	wait_until is_placed "${jobs[1]}"
	assert_equal "$(job_nodes "${jobs[1]}")" "$(job_nodes "${jobs[0]}")"
}

@test "an awake node is used unless waking a better one pays" {
	two_classes '' 'wake_seconds = 300;'
	start_saving NodeName=dear1 NodeName=lean1 SuspendExcNodes=dear1
	wait_until all_asleep lean1
	completes_on dear1 "$(brief "$(runtime 5)")"
	job=$(lasting)
	wait_until is_placed "$job"
	ran_on lean1 "$job"
}

@test "among equals, nodes that never sleep fill first" {
	start_awake 'NodeName=lean[1-3] CPUs=2' SuspendExcNodes=lean3
	runs_on lean3 "$(lasting)" "$(lasting)"
	scancel --me
	wait_until queue_is_empty
	completes_on lean3 "$(brief --exclusive)"
}

# bats test_tags=asleep
@test "if a node fails to wake, the job runs on the next best" {
	energy_conf <<<'nodes = ( { names = "dear1"; working_watts = 900; idle_watts = 10; },
		{ names = "fair1"; working_watts = 200; idle_watts = 10; },
		{ names = "lean1"; working_watts = 60; idle_watts = 10; } );'
	cat >"$CLUSTER_DIR/resume-some" <<-EOF
		#!/bin/sh
		[ "\$1" = lean1 ] || exec "$CLUSTER_DIR/resume" "\$1"
	EOF
	chmod +x "$CLUSTER_DIR/resume-some"
	start_saving NodeName=dear1 NodeName=fair1 NodeName=lean1 ResumeProgram=@DIR@/resume-some \
		ResumeTimeout=15
	wait_until all_asleep dear1,fair1,lean1
	job=$(brief --requeue)
	wait_until job_is CONFIGURING "$job"
	ran_on lean1 "$job"
	wait_until job_is PENDING "$job"
	scontrol update JobId="$job" StartTime=now # Slurm itself would wait two minutes
	wait_until is_placed "$job"
	ran_on fair1 "$job"
	wait_until job_is COMPLETED "$job"
}
