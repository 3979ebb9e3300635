#!/usr/bin/env bats
# A job gets other nodes than stock Slurm would give it only if they are safe, and cheaper.

load ../helpers/energy

GPU_NODES=('NodeName=dear1 CPUs=6 Gres=gpu:h100:1' 'NodeName=lean1 CPUs=6 Gres=gpu:t4:1')
SAVING=(SuspendProgram=@DIR@/suspend ResumeProgram=@DIR@/resume SuspendTime=600 SuspendTimeout=1
	ResumeTimeout=60)

put_to_sleep() {
	scontrol update NodeName="$1" State=POWER_DOWN
	wait_until node_is 'idle~' "$1"
}

is_placed_on() {
	wait_until not job_is PENDING "$2"
	ran_on "$@"
}

@test "a job gets a slower node than stock's only if its stated work will end there in time" {
	two_classes '' 'speed = 0.4;'
	start_plugin NodeName=dear1 NodeName=lean1
	completes_on dear1 "$(submit --time=60 --comment=energy:runtime=50 true)"
	completes_on dear1 "$(submit --time=60 true)"
	completes_on dear1 "$(submit --time=60 --contiguous true)"
	completes_on dear1 "$(submit --deadline=now+2hours true)"
	completes_on lean1 "$(submit --time=60 --comment=energy:runtime=20 true)"
	completes_on lean1 "$(submit true)"
}

@test "nor does it wait for one; and a slow node that stock would give it, it may have" {
	two_classes '' 'speed = 0.4;'
	start_plugin 'NodeName=dear1 Weight=2' 'NodeName=lean1 Weight=1'
	runs_on lean1 "$(submit --time=30 'sleep 600')"
	runs_on dear1 "$(submit --time=600 --comment=energy:runtime=500 'sleep 600')"
}

@test "a user's short jobs do not send their next one to a slow node" {
	two_classes '' 'speed = 0.5;'
	start_plugin 'NodeName=dear1 CPUs=12' 'NodeName=lean1 CPUs=12'
	completes_on dear1 "$(submit --time=1 --array=1-12 'sleep 8')"
	completes_on dear1 "$(brief)"
}

@test "a job may wait for the slow node that stock would give it on an idle cluster" {
	two_classes '' 'speed = 0.5;'
	start_plugin 'NodeName=dear1 Weight=2' 'NodeName=lean1 Weight=1'
	blocker=$(occupy lean1)
	job=$(submit --time=600 'sleep 600')
	wait_until is_held "$job"
	scancel "$blocker"
	runs_on lean1 "$job"
}

@test "but not for one that sleeps or is drained, as stock would not give it that" {
	two_classes '' 'speed = 0.5;'
	start_plugin 'NodeName=lean1 CPUs=6 Weight=1' 'NodeName=dear1,lean2 CPUs=6 Weight=2' "${SAVING[@]}" \
		SlurmctldParameters=power_save_interval=1
	scontrol update NodeName=lean1 State=DRAIN Reason=test
	completes_on dear1 "$(submit --time=600 true)"
	scontrol update NodeName=lean1 State=RESUME
	put_to_sleep lean1
	completes_on dear1 "$(submit --time=600 true)"
}

@test "a node that the file does not cover may be of any speed" {
	two_classes '' 'speed = 0.5;' 'speed = 0.5;'
	start_plugin NodeName=absent1 NodeName=lean1
	completes_on absent1 "$(brief)"
	completes_on lean1 "$(submit --time=60 --comment=energy:runtime=20 true)"
}

@test "a job goes to a cheaper partition only if that gives it the same time and memory" {
	start_plugin SelectTypeParameters=CR_CPU_Memory 'NodeName=dear1,lean1 RealMemory=8000' \
		'PartitionName=first Nodes=dear1 MaxTime=7-0 DefMemPerCPU=4000 Default=YES' \
		'PartitionName=short Nodes=lean1 MaxTime=1 DefMemPerCPU=4000' \
		'PartitionName=tight Nodes=lean1 MaxTime=7-0 DefMemPerCPU=500'
	completes_on dear1 "$(submit --partition=first,short true)"
	completes_on lean1 "$(brief --partition=first,short)"
	completes_on dear1 "$(brief --partition=first,tight)"
	completes_on lean1 "$(brief --partition=first,tight --mem=100)"
}

@test "an estimated speed never decides that a job will end in time" {
	two_classes '' 'speed = 1.5; estimated = "speed";'
	start_plugin NodeName=dear1 NodeName=lean1
	completes_on dear1 "$(submit --time=60 --comment=energy:runtime=1 true)"
	completes_on lean1 "$(submit true)"
}

@test "a job keeps stock's type of GPU, unless the file states a speed for both" {
	start_plugin "${GPU_NODES[@]}"
	completes_on dear1 "$(submit --gpus=1 true)"
	occupy lean1 --gpus=1
	runs_on dear1 "$(long --gpus=1)"
	scancel --me
	wait_until queue_is_empty

	two_classes '' 'gpu_speed = 1;' 'gpu_speed = 1;'
	reconfigure
	completes_on lean1 "$(brief --gpus=1)"
}

@test "GPUs that have no type in Slurm are of one type only within an entry" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6 Gres=gpu:1'
	completes_on dear1 "$(brief --gpus=1)"
}

@test "of its own type of GPU, a job gets the cheapest node" {
	start_plugin "${GPU_NODES[@]}" 'NodeName=lean2 CPUs=6 Gres=gpu:h100:1'
	completes_on lean2 "$(brief --gpus=1)"
}

@test "an exclusive job that asks for no GPU goes at the speed of the CPUs" {
	two_classes '' 'speed = 0.5; gpu_speed = 2;' 'gpu_speed = 1;'
	start_plugin "${GPU_NODES[@]}"
	completes_on dear1 "$(brief --exclusive)"
	completes_on lean1 "$(brief --exclusive --gpus=1)"
}

@test "a sleeping node is woken beside an awake one only for a job that can wait and be requeued" {
	start_plugin 'NodeName=dear1,lean1 CPUs=6' "${SAVING[@]}" SlurmctldParameters=power_save_interval=1
	put_to_sleep lean1
	runs_on dear1 "$(long --no-requeue)"
	runs_on dear1 "$(long --comment='energy:runtime=5:00:00 energy:delay=0')"
	runs_on dear1 "$(long --comment='energy:runtime=5:00:00 energy:delay=0:40')"
	is_placed_on lean1 "$(long)"
}

@test "no job goes to, or waits for, a node of a higher Weight than stock would give it" {
	start_plugin 'NodeName=dear1 CPUs=6 RealMemory=1000' 'NodeName=lean1 CPUs=6 RealMemory=1000000 Weight=1000'
	runs_on dear1 "$(submit --time=3-0 'sleep 600')"
	occupy lean1
	runs_on dear1 "$(long)"
}

@test "a Weight that an admin sets counts at once" {
	start_plugin NodeName=dear1 NodeName=lean1
	completes_on lean1 "$(brief)"
	scontrol update NodeName=lean1 Weight=1000
	completes_on dear1 "$(brief)"
}

@test "a job that needs one heavy node gets no more of them" {
	start_plugin 'NodeName=dear1 CPUs=2' 'NodeName=lean[1-2] CPUs=2 Weight=1000'
	job=$(lasting --nodes=2)
	wait_until job_is RUNNING "$job"
	[[ $(job_nodes "$job") == dear1,lean[12] ]]
}

@test "a batch uses no Weight above the highest that stock would use for it, but the paper's does" {
	start_plugin 'NodeName=dear[1-2]' 'NodeName=lean1 Weight=1000'
	completes_on 'dear[12]' "$(submit --array=1-2 --time=5 "$(runtime 1)" true)"
	two_classes 'algorithm = "paper";'
	reconfigure
	completes_on lean1 "$(submit --array=1-2 --time=5 "$(runtime 1)" true)"
}

@test "nor where stock would use nodes that the file does not cover" {
	start_plugin 'NodeName=absent[1-2]' 'NodeName=lean1 Weight=1000' 'NodeName=dear1 Weight=1000'
	completes_on 'absent[12]' "$(submit --array=1-2 --time=5 "$(runtime 1)" true)"
}

@test "jobs that no batch plan could move are not collected, and sacct shows no reason of ours" {
	energy_conf <<<'nodes = ( { names = "dear[1-2]"; working_watts = 900; idle_watts = 10; },
		{ names = "lean[1-2]"; working_watts = 60; idle_watts = 10; } );
		policy = { batch_window = "10:00"; };'
	CPUS=2 start_four --accounting 'PartitionName=all Nodes=ALL Default=YES' 'PartitionName=equal Nodes=lean[1-2]'
	completes_on 'lean[12]' "$(brief --partition=equal --exclusive --array=1-4)"
	completes_on 'lean[12]' "$(brief --array=1-4)"
	lone=$(brief --exclusive)
	completes_on 'lean[12]' "$lone"
	wait_until eval "[[ \$(sacct -nXP -j $lone -o State) == COMPLETED ]]"
	assert_equal "$(sacct -nXP -o JobID,Reason | grep -v "|None$")" ""
}

@test "outside policy.partitions a job gets what stock would give it" {
	two_classes 'partitions = "pilot";'
	CPUS=2 start_four 'PartitionName=main Nodes=ALL Default=YES' 'PartitionName=pilot Nodes=ALL'
	completes_on 'dear[12]' "$(brief)" "$(brief --partition=pilot,main)"
	completes_on 'lean[12]' "$(brief --partition=pilot)"
	hold_one --partition=pilot
	runs_on 'dear[12]' "$(long)"
}
