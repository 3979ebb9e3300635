#!/usr/bin/env bats
# A held job counts as running: whatever comes later, it starts on nodes no dearer than it passed up.

load ../helpers/energy

# hold_on_two [LINE]...: lean1 is busy for three days, and HELD has passed up all of dear1.
hold_on_two() {
	start_plugin 'NodeName=dear1,lean1 CPUs=6' "$@"
	HELD=$(pass_up_dear1)
}

# keeps_its_room LATER_JOB...: once the schedulers have seen them, HELD can start on dear1.
keeps_its_room() {
	local job
	for job; do
		wait_until not reason_is None "$job"
	done
	let_backfill_try
	job_is RUNNING "$HELD" || end_delay "$HELD"
	runs_on dear1 "$HELD"
	job_is PENDING "$@"
}

@test "later jobs of higher priority do not take a held job's room" {
	hold_on_two
	keeps_its_room "$(submit --time=3-0 'sleep 600')" "$(submit --time=3-0 --array=1-3 'sleep 600')"
}

@test "nor does one that comes just as backfill begins a cycle, before a pass has seen it" {
	BACKFILL_STALL=$PWD/stall CLUSTER_PRELOAD=$TOOLS/.libs/lock_log.so hold_on_two
	stall_backfill
	later=$(submit --time=3-0 'sleep 600')
	rm stall
	keeps_its_room "$later"
}

@test "nor one of a higher tier, or one whose nodes only Slurm can choose" {
	hold_on_two 'NodeName=dear1,lean1 CPUs=6 Features=ib' 'PartitionName=low Nodes=ALL Default=YES' \
		'PartitionName=high Nodes=ALL PriorityTier=5'
	keeps_its_room "$(submit --time=3-0 --partition=high --constraint='ib*1' 'sleep 600')"
}

@test "nor a heterogeneous job, which only backfill starts" {
	hold_on_two
	job=$(sbatch --parsable -o /dev/null --wrap='sleep 600' -t 3-0 -n 1 : -t 3-0 -n 1)
	runs_on dear1 "$HELD"
	job_is PENDING "$job"
}

@test "nor salloc, under either loader" {
	hold_on_two SchedulerType=sched/energy
	salloc --quiet --no-shell --job-name=later --time=3-0 3>&- &
	wait_until eval 'squeue --noheader --name=later | grep -q .'
	keeps_its_room "$(squeue --noheader --name=later --format=%i)"
	scancel --name=later
	wait $! || true
}

@test "nor one whose partition a later submit plugin chooses" {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6' JobSubmitPlugins=energy,all_partitions \
		'PartitionName=main Nodes=dear1,lean1 PriorityTier=2' 'PartitionName=far Nodes=dear2 Default=YES'
	held=$(SBATCH_PARTITION=main pass_up_dear1)
	salloc --quiet --no-shell --job-name=later --time=3-0 3>&- &
	wait_until eval 'squeue --noheader --name=later --states=RUNNING | grep -q .'
	end_delay "$held"
	runs_on dear1 "$held"
}

@test "nor a job of higher priority that was kept out, after a reconfigure and a restart" {
	hold_on_two
	later=$(submit --time=3-0 'sleep 600')
	wait_until not reason_is None "$later"
	reconfigure
	cluster stop-controller
	cluster start-controller
	keeps_its_room "$later"
}

@test "nor one that backfill could start with a shorter limit" {
	hold_on_two 'PartitionName=main Nodes=ALL Default=YES MaxTime=4-0'
	scontrol create reservation ReservationName=works StartTime=now+73hours Duration=60 Nodes=ALL \
		Flags=MAINT Users="$(id -un)"
	keeps_its_room "$(submit --time=4-0 --time-min=1-0 'sleep 600')" \
		"$(submit --time=5-0 --time-min=1-0 'sleep 600')"
}

@test "a job that may run over its limit borrows no room" {
	hold_on_two OverTimeLimit=UNLIMITED
	keeps_its_room "$(lasting)"
}

@test "a held task keeps its room when it is given a record of its own" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6 Features=ib'
	occupy lean1 --time=3-0
	array=$(long -c3 --nice=1000 --array=1-2)
	wait_until is_held "$array"
	scontrol update JobId="${array}_2" JobName=apart
	later=$(submit --time=3-0 --constraint='ib*1' 'sleep 600')
	runs_on dear1 "$array"
	job_is PENDING "$later"
}

@test "when one task's hold ends, the other tasks keep their rooms" {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6'
	occupy lean1 --time=3-0
	array=$(long -c6 --nice=1000 --array=1-2)
	wait_until is_held "$array"
	kept_out=$(submit --time=3-0 -c6 --nodelist=dear1 'sleep 600')
	wait_until not reason_is None "$kept_out"
	submit --time=3-0 -c6 --nodelist=dear2 --comment=energy:delay=0 'sleep 600'
	wait_until job_is RUNNING "${array}_1"
	let_backfill_try
	job_is RUNNING "${array}_2" || end_delay "${array}_2"
	runs_on 'dear[12]' "$array"
}

@test "a held job does not take cheaper nodes from a job ahead that is left to Slurm" {
	two_classes 'partitions = "main";'
	start_plugin 'NodeName=dear1,lean1 CPUs=6' 'PartitionName=main Nodes=ALL Default=YES' \
		'PartitionName=owned Nodes=lean1 PriorityTier=10'
	blocker=$(occupy lean1)
	ahead=$(lasting --partition=owned --exclusive)
	held=$(long -c6)
	wait_until not reason_is None "$held"
	scancel "$blocker"
	runs_on lean1 "$ahead"
	runs_on dear1 "$held"
}

# bats test_tags=asleep
@test "a slow epilog beside a held job's room does not cost it the room" {
	energy_conf <<<'nodes = ( { names = "lean1"; working_watts = 100; idle_watts = 10; },
		{ names = "dear1"; working_watts = 500; idle_watts = 10; },
		{ names = "dear2"; working_watts = 900; idle_watts = 10; } );'
	printf '#!/bin/sh\nwhile [ -e "%s" ]; do sleep 1; done\n' "$PWD/slow" >"$CLUSTER_DIR/epilog"
	chmod +x "$CLUSTER_DIR/epilog"
	start_plugin 'NodeName=lean1,dear[1-2] CPUs=6' Epilog=@DIR@/epilog
	occupy lean1 --time=3-0
	beside=$(lasting -c3 --nodelist=dear1)
	wait_until job_is RUNNING "$beside"
	held=$(long -c3)
	wait_until is_held "$held"
	touch slow
	scancel "$beside"
	sleep 62
	let_backfill_try
	rm slow
	wait_until node_is idle dear1
	submit --time=3-0 -c6 --nodelist=dear1 --comment=energy:delay=0 'sleep 600'
	runs_on dear1 "$held"
}

@test "a held job that is changed to need other nodes takes its turn for them" {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6'
	blocker=$(occupy dear2)
	held=$(pass_up_dear1)
	ahead=$(lasting --nodelist=dear2 --exclusive)
	scontrol update JobId="$held" ExcNodeList=dear1,lean1
	wait_until not is_held "$held"
	scancel "$blocker"
	runs_on dear2 "$ahead"
}

@test "a node that comes to sleep by joining a partition is known to" {
	start_plugin 'NodeName=dear[1-2],lean1' SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume \
		'PartitionName=main Nodes=dear1,lean1 Default=YES' 'PartitionName=nap Nodes=dear2 SuspendTime=600'
	occupy lean1
	scontrol update PartitionName=nap 'Nodes=dear[1-2]'
	runs_on dear1 "$(long --no-requeue)"
}

@test "no job is held on nodes from which a reservation may refill itself" {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6'
	occupy lean1 --time=3-0
	scontrol create reservation ReservationName=debug StartTime=now Duration=7-0 NodeCnt=1 Flags=REPLACE \
		Users="$(id -un)"
	runs_on 'dear[12]' "$(long -c6)"
}

@test "a hold ends in time for its room to wake before a reservation" {
	start_plugin NodeName=dear1 NodeName=lean1 SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume \
		SuspendTime=600 SuspendTimeout=300 ResumeTimeout=600
	occupy lean1
	scontrol create reservation ReservationName=works StartTime=now+614minutes Duration=60 Nodes=ALL \
		Flags=MAINT Users="$(id -un)"
	runs_on dear1 "$(long)"
}

@test "a job that is requeued is not held again" {
	hold_on_two
	end_delay "$HELD"
	runs_on dear1 "$HELD"
	scontrol requeuehold "$HELD"
	wait_until job_is PENDING "$HELD"
	scontrol update JobId="$HELD" Comment=energy:runtime=5:00:00 StartTime=now
	scontrol release "$HELD"
	runs_on dear1 "$HELD"
}

@test "a wide job that is blocked ends no hold, and backfill does not give it the held job's room" {
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6'
	blocker=$(occupy lean1 --time=3-0)
	held=$(long -c6 --nice=1000)
	wait_until is_held "$held"
	wide=$(submit --time=3-0 --nodes=3 --exclusive 'sleep 600')
	wait_until reason_is Resources "$wide"
	wait_until is_masked "$wide"
	wait_until eval '[[ $(job_field "$wide" %S) != N/A ]]'
	scancel "$blocker"
	wait_until job_is RUNNING "$held"
	job_is PENDING "$wide"
}

@test "a held job does not end on dearer nodes than it passed up" {
	energy_conf <<<'nodes = ( { names = "lean1"; working_watts = 100; idle_watts = 10; },
		{ names = "dear1"; working_watts = 500; idle_watts = 10; },
		{ names = "dear2"; working_watts = 900; idle_watts = 10; } );'
	start_plugin 'NodeName=lean1,dear[1-2] CPUs=6'
	occupy lean1 --time=3-0
	blocker=$(occupy dear2)
	held=$(long -c6 --exclude=dear2)
	wait_until is_held "$held"
	scontrol update JobId="$held" ExcNodeList=
	scancel "$blocker"
	wait_until node_is idle dear2
	runs_on dear2 "$(submit --time=3-0 --comment=energy:delay=0 'sleep 600')"
	job_is RUNNING "$held" || end_delay "$held"
	runs_on dear1 "$held"
}

@test "nor does a reconfigure, which wipes its mask, let backfill start it on such nodes" {
	energy_conf <<<'nodes = ( { names = "lean1"; working_watts = 100; idle_watts = 10; },
		{ names = "dear1"; working_watts = 900; idle_watts = 10; },
		{ names = "dear2"; working_watts = 500; idle_watts = 10; } );'
	start_plugin 'NodeName=dear[1-2],lean1 CPUs=6' SchedulerType=sched/energy \
		'PartitionName=main Nodes=ALL Default=YES' 'PartitionName=shut Nodes=ALL State=DOWN'
	occupy lean1 --time=3-0
	held=$(long -c6)
	wait_until is_held "$held"
	keep_backfill_busy
	for _ in {1..6}; do
		holds_for 1 eval 'scontrol update PartitionName=shut State=DOWN && job_is PENDING "$held"'
		reconfigure
	done
	wait_until is_held "$held"
}

@test "a hold ends when a job with a deadline comes to depend on it" {
	hold_on_two
	first=$(brief --dependency="afterok:$HELD")
	wait_until reason_is Dependency "$first"
	is_held "$HELD"
	brief --dependency="afterok:$first" --deadline=now+1hour
	runs_on dear1 "$HELD"
}

@test "a priority that an admin sets ends a hold" {
	hold_on_two
	scontrol update JobId="$HELD" Priority=100000
	runs_on dear1 "$HELD"
}

@test "a job that is to be expedited is not held" {
	needs_slurm 25.11
	start_plugin NodeName=dear1 NodeName=lean1 SlurmctldParameters=enable_expedited_requeue
	occupy lean1
	runs_on dear1 "$(long --requeue=expedite)"
}

@test "the time that its room may take to wake comes off a held job's delay" {
	two_classes 'max_delay = "1:00:00";'
	start_plugin NodeName=dear1 NodeName=lean1 SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume \
		SuspendTime=600 SuspendTimeout=10 ResumeTimeout=560
	runs_on lean1 "$(submit --time=300 --nodelist=lean1 'sleep 600')"
	held=$(submit --time=3-0 "$(runtime 180000)" 'sleep 600')
	wait_until is_held "$held"
	wait_until jq -e '.held_jobs[0].max_delay_seconds == 3000' "$CLUSTER_DIR/state/energy_state.json"
	scancel "$held"
	runs_on dear1 "$(submit --time=3-0 --comment='energy:runtime=2-0 energy:delay=10' 'sleep 600')"
}

# bats test_tags=asleep
@test "a held job keeps its room while that falls asleep, and wakes it" {
	hold_on_two SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume SuspendTime=600 \
		SuspendTimeout=8 ResumeTimeout=60 SlurmctldParameters=power_save_interval=1
	scontrol update NodeName=dear1 State=POWER_DOWN
	wait_until eval 'scontrol show node dear1 | grep -q POWERING_DOWN'
	later=$(submit --time=3-0 --comment=energy:delay=0 'sleep 600')
	runs_on dear1 "$HELD"
	job_is PENDING "$later"
}

@test "a hold that ends is logged, and noted in the job's SystemComment" {
	start_four
	hold_one
	holds_for 2 is_held "$HELD"
	scancel "${BLOCKERS[0]}"
	runs_on lean1 "$HELD"
	[[ $(scontrol show job "$HELD") =~ SystemComment=energy:held=[1-9][0-9]*,for=nodes,saved=15120000 ]]
	assert_equal "$(log_count "JobId=$HELD was held for [0-9]+ s, and starts on lean1; modelled saving 4.200 kWh")" 1
}
