#!/usr/bin/env bats
# Power saving, with scripts that really stop and start slurmds.

load energy

start_saving() {
	start_plugin SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume SuspendTime=2 \
		SuspendTimeout=1 ResumeTimeout=60 "$@"
}

all_asleep() {
	node_is 'idle~' "$1"
}

@test "nodes left idle go to sleep, and of the sleepers the cheapest is woken" {
	start_saving 'NodeName=dear[1-2]' 'NodeName=lean[1-2]'
	wait_until all_asleep 'dear[1-2],lean[1-2]'
	hold_one
	all_asleep 'dear[1-2]'
	scancel "${BLOCKERS[@]}" "$HELD"
	wait_until all_asleep 'dear[1-2],lean[1-2]'
	completes_on 'lean[12]' "$(brief)"
	all_asleep 'dear[1-2]'
}

@test "two half-node jobs wake one node" {
	start_saving 'NodeName=lean[1-3] CPUs=4'
	wait_until all_asleep 'lean[1-3]'
	jobs=("$(lasting -c 2)" "$(lasting -c 2)")
	wait_until job_is RUNNING "${jobs[@]}"
	assert_equal "$(job_nodes "${jobs[1]}")" "$(job_nodes "${jobs[0]}")"
}

@test "an awake node is used unless waking a better one pays" {
	two_classes '' 'wake_seconds = 300;'
	start_saving NodeName=dear1 NodeName=lean1 SuspendExcNodes=dear1
	wait_until all_asleep lean1
	completes_on dear1 "$(brief "$(runtime 5)")"
	runs_on lean1 "$(lasting)"
}

@test "among equals, nodes that never sleep fill first" {
	start_saving 'NodeName=lean[1-3] CPUs=2' SuspendExcNodes=lean3 SuspendTime=600
	runs_on lean3 "$(lasting)" "$(lasting)"
	scancel --me
	wait_until queue_is_empty
	completes_on lean3 "$(brief --exclusive)"
}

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
		ResumeTimeout=8
	wait_until all_asleep dear1,fair1,lean1
	job=$(brief --requeue)
	wait_until job_is CONFIGURING "$job"
	ran_on lean1 "$job"
	wait_until job_is PENDING "$job"
	scontrol update JobId="$job" StartTime=now # Slurm itself would wait two minutes
	completes_on fair1 "$job"
}
