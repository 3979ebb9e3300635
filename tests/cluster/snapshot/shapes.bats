#!/usr/bin/env bats
# The kinds of job that are planned for energy.

load ../helpers/energy

@test "jobs share the cheap nodes by CPUs" {
	CPUS=4 start_four
	runs_on 'lean[12]' "$(lasting -c 2)" "$(lasting -c 2)" "$(lasting -n 3)" "$(lasting)"
	node_is allocated 'lean[1-2]'
}

@test "jobs share the cheap nodes by memory" {
	two_classes 'max_delay = "0";'
	start_plugin 'NodeName=dear1 CPUs=8 RealMemory=1000' 'NodeName=lean[1-2] CPUs=8 RealMemory=1000' \
		SelectTypeParameters=CR_CPU_Memory
	runs_on 'lean[12]' "$(lasting --mem=600)" "$(lasting -c 2 --mem-per-cpu=300)"
	node_is mixed 'lean[1-2]'
	runs_on dear1 "$(lasting --mem=600)"
	runs_on 'lean[12]' "$(lasting --mem=400)"
}

@test "cores with two threads are counted as Slurm hands them out" {
	start_plugin 'NodeName=dear1,lean[1-2] CPUs=4 Sockets=1 CoresPerSocket=2 ThreadsPerCore=2' \
		SelectTypeParameters=CR_Core
	runs_on 'lean[12]' "$(lasting --array=1-4)"
}

@test "the cheapest node is by CPU for a shared job, and by node for --exclusive" {
	energy_conf <<<'nodes = ( { names = "big1"; working_watts = 410; idle_watts = 10; },
		{ names = "small[1-2]"; working_watts = 110; idle_watts = 10; } );'
	start_plugin 'NodeName=big1 CPUs=32' 'NodeName=small[1-2] CPUs=2'
	completes_on big1 "$(brief)"
	completes_on 'small[12]' "$(brief --exclusive)"
	completes_on big1 "$(brief --exclusive --nodes=1 --ntasks=8)"
}

@test "select/linear" {
	CPUS=4 start_four SelectType=select/linear SelectTypeParameters=
	completes_on 'lean[12]' "$(submit --array=1-5 --time=1 "$(runtime 1)" 'sleep 1')"
	completes_on 'lean[12]' "$(brief --ntasks=8)"
}

@test "wide jobs take the cheap nodes first" {
	CPUS=2 start_four
	completes_on 'lean[12]' "$(brief --nodes=2)"
	completes_on 'lean[12]' "$(brief --ntasks=2 --cpus-per-task=2)"
	job=$(brief --nodes=3 --exclusive)
	wait_until job_is COMPLETED "$job"
	[[ $(job_nodes "$job") == *'lean[1-2]'* ]]
}

@test "an array's throttle holds" {
	CPUS=4 start_four
	job=$(submit --array=1-8%2 --time=1 "$(runtime 1)" \
		'touch run.$SLURM_JOB_ID; ls run.* | wc -l >>counts; sleep 0.5; rm run.$SLURM_JOB_ID')
	completes_on 'lean[12]' "$job"
	assert_equal "$(wc -l <counts) $(sort -n counts | tail -n 1)" '8 2'
}

@test "an array of 10,000 tasks starts on the cheap nodes and can be cancelled" {
	two_classes 'max_delay = "unlimited";'
	start_four MaxArraySize=10001 MaxJobCount=20000
	job=$(lasting --array=1-10000)
	wait_until node_is allocated 'lean[1-2]'
	let_backfill_try
	node_is idle 'dear[1-2]'
	scancel "${job}_1"
	runs_on 'lean[12]' "${job}_3"
	scancel "$job"
	wait_until queue_is_empty
}

@test "--constraint" {
	start_plugin 'NodeName=dear1 Features=red' 'NodeName=dear2 Features=blue' \
		'NodeName=lean1 Features=green' 'NodeName=lean2 Features=red,big'
	completes_on lean2 "$(brief --constraint=red)"
	completes_on dear2 "$(brief --constraint=blue)"
	completes_on lean1 "$(brief --constraint='blue|green')"
	completes_on 'dear2|lean2' "$(brief --constraint='[blue|big]')"
	completes_on dear2 "$(brief --prefer=blue)"
}

@test "--gres" {
	two_classes 'max_delay = "0";' 'gpu_speed = 1;' 'gpu_speed = 1;'
	start_plugin 'NodeName=dear1 CPUs=4 Gres=gpu:4' 'NodeName=lean1 CPUs=4' \
		'NodeName=lean2 CPUs=4 Gres=gpu:2'
	completes_on dear1 "$(brief --gres=gpu:3)"
	runs_on lean2 "$(lasting --gres=gpu:1)" "$(lasting --gpus=1)"
	runs_on dear1 "$(lasting --gres=gpu:1)"
}

@test "a CPU job leaves a GPU node that is kept for last, while others are free" {
	start_plugin 'NodeName=dear1 Weight=1' 'NodeName=lean1 Gres=gpu:1 Weight=100'
	completes_on lean1 "$(brief --gres=gpu:1)"
	runs_on dear1 "$(lasting)"
	runs_on lean1 "$(lasting)"
}

@test "--nodelist" {
	start_four
	completes_on dear2 "$(brief --nodelist=dear2)"
	job=$(brief --nodelist=dear2 --nodes=2)
	wait_until job_is COMPLETED "$job"
	scontrol show hostnames "$(job_nodes "$job")" | grep -qx dear2
}

@test "--exclude, which holds when the mask is lifted too" {
	start_four
	completes_on lean2 "$(brief --exclude=lean1)"
	completes_on dear2 "$(brief --exclude='dear1,lean[1-2]')"
	hold_one --exclude=dear1
	assert_equal "$(job_field "$HELD" %x)" dear1
	two_classes 'max_delay = "0";'
	reconfigure
	runs_on dear2 "$HELD"
}

@test "overlapping and multiple partitions" {
	start_four 'PartitionName=all Nodes=ALL Default=YES' 'PartitionName=old Nodes=dear[1-2]' \
		'PartitionName=half Nodes=dear1,lean2'
	completes_on 'dear[12]' "$(brief --partition=old)"
	completes_on lean2 "$(brief --partition=half)"
	job=$(brief --partition=old,half)
	completes_on lean2 "$job"
	assert_equal "$(job_field "$job" %P)" half
	job=$(brief --partition=old,half --nodes=2)
	wait_until job_is COMPLETED "$job"
	[[ $(job_nodes "$job") =~ ^(dear\[1-2\]|dear1,lean2)$ ]]
}

@test "a higher priority tier goes first, and gets the cheap node" {
	start_plugin NodeName=dear1 NodeName=lean1 'PartitionName=low Nodes=ALL Default=YES' \
		'PartitionName=high Nodes=ALL PriorityTier=5'
	low=$(lasting --hold)
	high=$(lasting --hold --partition=high)
	scontrol release "$high,$low"
	runs_on lean1 "$high"
	job_is PENDING "$low"
}

@test "a job goes to its lower tier only for want of room" {
	start_plugin NodeName=dear1 NodeName=lean1 'PartitionName=spare Nodes=lean1 Default=YES' \
		'PartitionName=owned Nodes=dear1 PriorityTier=5'
	runs_on dear1 "$(lasting --partition=spare,owned)"
	runs_on lean1 "$(lasting --partition=spare,owned)"
}
