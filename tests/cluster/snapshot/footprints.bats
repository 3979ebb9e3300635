#!/usr/bin/env bats
# A job is priced by what Slurm would really give it, under ordinary settings.

load ../helpers/energy

modelled_watts_are() {
	jq -e "[.classes[].modelled_watts] | add == $1" "$CLUSTER_DIR/state/energy_state.json" >/dev/null
}

@test "with DefMemPerGPU, four one-GPU jobs share the cheap node" {
	start_plugin 'NodeName=dear[1-3],lean1 CPUs=8 RealMemory=8000 Gres=gpu:a100:4' \
		SelectTypeParameters=CR_CPU_Memory DefMemPerGPU=1000
	runs_on lean1 "$(lasting --gres=gpu:1 --array=1-2)" "$(lasting --gres=gpu:1)" "$(lasting --gpus=1)"
}

@test "one task goes where it takes one CPU, if the two threads of a core would add more" {
	energy_conf <<<'nodes = ( { names = "threads"; working_watts = 70; idle_watts = 10; },
		{ names = "plain"; working_watts = 90; idle_watts = 10; } );
		policy = { batch_window = "0"; };'
	start_plugin 'NodeName=threads CPUs=8 Sockets=1 CoresPerSocket=4 ThreadsPerCore=2' \
		'NodeName=plain CPUs=8 Sockets=1 CoresPerSocket=8' SelectTypeParameters=CR_Core
	completes_on plain "$(brief -n1)"
	completes_on threads "$(brief -n2)"
}

@test "so it does where Slurm counts threads, yet gives out cores" {
	energy_conf <<<'nodes = ( { names = "threads"; working_watts = 70; idle_watts = 10; },
		{ names = "plain"; working_watts = 90; idle_watts = 10; } );
		policy = { batch_window = "0"; };'
	start_plugin 'NodeName=threads CPUs=8 Sockets=1 CoresPerSocket=4 ThreadsPerCore=2' \
		'NodeName=plain CPUs=8 Sockets=1 CoresPerSocket=8'
	completes_on plain "$(brief -n1)"
	completes_on plain "$(brief -n4 --hint=nomultithread)"
	runs_on threads "$(lasting --nodelist=threads)"
	wait_until modelled_watts_are $((20 + 15))
}

@test "a job that needs a dear node too puts most of its tasks on the cheap one" {
	two_classes 'max_delay = "0";'
	start_plugin 'NodeName=dear1 CPUs=10' 'NodeName=lean1 CPUs=10'
	wait_until job_is RUNNING "$(lasting -n11)"
	node_is allocated lean1
	assert_equal "$(sinfo --noheader --Node --format=%w | sort -u)" 1
}

@test "an exclusive job takes two small nodes where they add less than one large" {
	energy_conf <<<'nodes = ( { names = "large"; working_watts = 610; idle_watts = 10; },
		{ names = "small[1-2]"; working_watts = 90; idle_watts = 10; } );
		policy = { batch_window = "0"; };'
	start_plugin 'NodeName=large CPUs=16 RealMemory=64000' \
		'NodeName=small[1-2] CPUs=4 RealMemory=16000' SelectTypeParameters=CR_CPU_Memory
	completes_on 'small[12]' "$(brief -n8 --exclusive --mem=12000)"
	completes_on large "$(brief -n8 --exclusive --mem=20000)"
}

@test "under a topology a wide job takes no slow node that holds back the rest" {
	energy_conf <<<'nodes = ( { names = "slow"; working_watts = 20; idle_watts = 1; speed = 0.5; },
		{ names = "fast[1-3]"; working_watts = 101; idle_watts = 1; } );
		policy = { batch_window = "0"; };'
	echo 'SwitchName=only Nodes=slow,fast[1-3]' >"$CLUSTER_DIR/topology.conf"
	start_plugin 'NodeName=slow,fast[1-3]' TopologyPlugin=topology/tree
	completes_on 'fast[1-3]' "$(submit --nodes=3 --exclusive true)"
	completes_on slow "$(submit --exclusive true)"
}

@test "an oversubscribed partition uses the cheap node first, and shares only when all are busy" {
	two_classes 'max_delay = "0";'
	start_plugin NodeName=dear1 NodeName=lean1 'PartitionName=all Nodes=ALL Default=YES OverSubscribe=FORCE:2'
	runs_on lean1 "$(lasting)"
	runs_on dear1 "$(lasting)"
	wait_until job_is RUNNING "$(lasting)" "$(lasting)"
}

@test "jobs behind a blocked --switches job still get the cheap nodes" {
	printf '%s\n' 'SwitchName=a Nodes=dear1,lean1' 'SwitchName=b Nodes=dear2,lean2' \
		'SwitchName=top Switches=a,b' >"$CLUSTER_DIR/topology.conf"
	start_four TopologyPlugin=topology/tree SchedulerParameters=sched_interval=-1,bf_interval=600
	occupy lean1
	wait_until reason_is Resources "$(lasting --nodes=4 --switches=1)"
	completes_on lean2 "$(brief)"
}

@test "so do jobs behind many that are too long to end before a maintenance" {
	start_four SchedulerParameters=sched_interval=-1,bf_interval=600
	scontrol create reservation ReservationName=works StartTime=now+1hour Duration=60 Nodes=ALL \
		Flags=MAINT Users="$(id -un)"
	for minutes in {121..250}; do
		submit --time="$minutes" true >/dev/null
	done
	completes_on 'lean[12]' "$(brief)"
	completes_on 'lean[12]' "$(brief --contiguous)"
}

@test "a lower tier on other nodes, or a magnetic reservation elsewhere, stops no hold" {
	start_plugin 'NodeName=dear[1-3],lean[1-2]' PreemptType=preempt/partition_prio PreemptMode=CANCEL \
		'PartitionName=main Nodes=dear[1-2],lean[1-2] Default=YES PriorityTier=5' \
		'PartitionName=spare Nodes=dear3'
	occupy dear3 --partition=spare
	scontrol create reservation ReservationName=drawn StartTime=now+30days Duration=60 \
		PartitionName=spare Nodes=dear3 Flags=MAGNETIC,IGNORE_JOBS Users="$(id -un)"
	hold_one
	let_backfill_try
	wait_until is_held "$HELD"
	scancel "${BLOCKERS[0]}"
	runs_on lean1 "$HELD"
}

# gpu_nodes [KEYS_OF_THE_LARGE_NODE]
gpu_nodes() {
	energy_conf <<-EOF
		nodes = (
		  { names = "large"; working_watts = 2000; idle_watts = 400; ${1-} },
		  { names = "small"; working_watts = 900; idle_watts = 200; }
		);
		policy = { batch_window = "0"; };
	EOF
	start_plugin 'NodeName=large CPUs=64 Gres=gpu:4' 'NodeName=small CPUs=16 Gres=gpu:4'
}

@test "a job is priced and metered by the larger of its shares of CPUs and of GPUs" {
	gpu_nodes
	runs_on small "$(lasting -c1 --gres=gpu:4)"
	wait_until modelled_watts_are $((400 + 900))
	runs_on small "$(lasting -c8 --nodelist=small)"
	holds_for 2 modelled_watts_are $((400 + 900))
}

@test "with gpu_watts, the CPUs share what the GPUs leave, however the GPUs are asked for" {
	gpu_nodes 'gpu_watts = 320;'
	for options in '-c2 --gres=gpu:2' '-c2 --gpus=2' '-n2 --gpus-per-task=1' '-c2 --gpus-per-node=2'; do
		read -ra options <<<"$options"
		job=$(lasting --nodelist=large "${options[@]}")
		wait_until modelled_watts_are $((400 + 640 + 10 + 200))
		scancel "$job"
		wait_until modelled_watts_are $((400 + 200))
	done
}

@test "a MIG slice and a shard count as their part of a GPU" {
	energy_conf <<<'nodes = ( { names = "mig,shared"; working_watts = 900; idle_watts = 100; gpu_watts = 700; } );
		policy = { batch_window = "0"; };'
	start_plugin 'NodeName=mig CPUs=4 Gres=gpu:3g.20gb:1,gpu:1g.5gb:4' 'NodeName=shared CPUs=4 Gres=gpu:1,shard:10'
	runs_on mig "$(lasting --gres=gpu:3g.20gb:1)"
	wait_until modelled_watts_are $((200 + 300 + 25))
	runs_on shared "$(lasting --gres=shard:2)"
	wait_until modelled_watts_are $((525 + 140 + 25))
}

@test "a job that names a reservation, or has a range of nodes, still gets the cheap ones" {
	start_four
	completes_on 'lean[12]' "$(brief --nodes=1-2)"
	scontrol create reservation ReservationName=kept StartTime=now Duration=60 Nodes=dear1,lean2 \
		Users="$(id -un)"
	runs_on lean2 "$(long --time=30 --reservation=kept)"
	runs_on dear1 "$(long --time=30 --reservation=kept)"
}
