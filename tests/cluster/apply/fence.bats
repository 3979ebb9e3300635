#!/usr/bin/env bats
# What keeps backfill off a held job's room does no harm to other jobs, or to nodes.

load ../helpers/energy

# hold_beside_spare [LINE]...: HELD has passed up dear1, which backfill would choose before dear2.
hold_beside_spare() {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6' "$@"
	HELD=$(pass_up_dear1)
}

@test "the fence does not outlast the hold" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6'
	held=$(pass_up_dear1)
	let_backfill_try
	scancel "$held"
	wait_until no_job_is_masked
	assert_equal "$(srun --immediate --time=1 printenv SLURMD_NODENAME)" dear1
}

@test "a job that backfill must cut to the partition's limit does not wait for a held job" {
	hold_beside_spare 'PartitionName=main Nodes=ALL Default=YES MaxTime=4-0'
	runs_on dear2 "$(submit --time=5-0 --time-min=1-0 'sleep 600')"
}

@test "nor one that it must cut to end before a reservation" {
	hold_beside_spare
	scontrol create reservation ReservationName=works StartTime=now+73hours Duration=60 Nodes=ALL \
		Flags=MAINT Users="$(id -un)"
	runs_on dear2 "$(submit --time=4-0 --time-min=1-0 'sleep 600')"
}

@test "nor one that the main loop leaves to it behind the job of a reservation" {
	hold_beside_spare 'NodeName=lean2 CPUs=1' PreemptType=preempt/partition_prio PreemptMode=CANCEL
	scontrol create reservation ReservationName=course StartTime=now Duration=60 Nodes=lean2 \
		MaxStartDelay=5 Users="$(id -un)"
	runs_on lean2 "$(lasting --reservation=course)"
	wait_until reason_is Resources "$(lasting --reservation=course)"
	runs_on dear2 "$(submit --time=3-0 -c2 --signal=R:USR1 'sleep 600')"
}

@test "a job with --time-min that is not eligible ends no hold" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6'
	failed=$(submit --time=1 false)
	wait_until reason_is DependencyNeverSatisfied "$(submit --time=10 --time-min=1 --dependency="afterok:$failed" true)"
	held=$(pass_up_dear1)
	let_backfill_try
	is_held "$held"
}

@test "a room that is to be rebooted during backfill's cycle is still expected back" {
	BACKFILL_STALL=$PWD/stall CLUSTER_PRELOAD=$TOOLS/.libs/lock_log.so \
		hold_beside_spare RebootProgram=/bin/true 'PartitionName=main Nodes=ALL Default=YES' \
		'PartitionName=pair Nodes=dear[1-2]'
	runs_on dear1 "$(lasting --nodelist=dear1 --comment=energy:delay=0)"
	stall_backfill
	scontrol reboot ASAP nextstate=resume dear1
	scancel "$HELD"
	rm stall
	wait_until not reason_is None "$(lasting --nodes=2 --partition=pair)"
	later=$(submit --time=7-0 --partition=pair --comment=energy:delay=0 'sleep 600')
	let_backfill_try
	job_is PENDING "$later"
}

# bats test_tags=asleep
@test "a room whose last reboot timed out is not taken for one that is rebooting" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6' RebootProgram=/bin/true SuspendProgram=/bin/true \
		ResumeProgram=/bin/true SuspendExcNodes=lean1 SuspendTime=5 SuspendTimeout=1 ResumeTimeout=5 \
		SlurmdTimeout=15 SlurmctldParameters=power_save_interval=1,idle_on_node_suspend
	blocker=$(occupy dear1)
	scontrol reboot nextstate=resume dear1
	scancel "$blocker"
	wait_until eval 'scontrol show node dear1 | grep -q State=IDLE+POWERED_DOWN'
	held=$(pass_up_dear1)
	let_backfill_try
	end_delay "$held"
	wait_until has_logged_more "Allocate JobId=$held NodeList=dear1" 0
}
