# energy.bash - what the tests of the plugin share
#
# Most use two classes of node. Slurm would fill dear[1-2] first, and the plugin lean[1-2].

source "${BASH_SOURCE[0]%/*}/cluster.bash"

TOOLS=$BUILD_DIR/tests/cluster/tools

# Backfill runs every second, so that a test soon shows a mask that fails.
PLUGIN=(SchedulerType=sched/backfill JobSubmitPlugins=energy
	'SchedulerParameters=sched_interval=-1,bf_interval=1')

# two_classes [POLICY [LEAN_EXTRA [DEAR_EXTRA]]]: write energy.conf.
two_classes() {
	energy_conf <<-EOF
		nodes = (
		  { names = "dear[1-4]"; working_watts = 900; idle_watts = 10; ${3-} },
		  { names = "lean[1-4]"; working_watts = 60; idle_watts = 10; ${2-} }
		);
		policy = { batch_window = "0:01"; ${1-} };
	EOF
}

# start_plugin [START_OPTION | LINE]...: the plugin, with two_classes unless there is a file.
start_plugin() {
	[[ -f $CLUSTER_DIR/energy.conf ]] || two_classes ''
	start_cluster PriorityType=priority/basic "${PLUGIN[@]}" "$@"
}

# The same on four nodes of $CPUS CPUs each.
start_four() {
	start_plugin "NodeName=dear[1-2] CPUs=${CPUS:-1}" "NodeName=lean[1-2] CPUs=${CPUS:-1}" "$@"
}

# The sbatch option that states a run time of so many seconds.
runtime() {
	printf -- '--comment=energy:runtime=%d:%02d' $(($1 / 60)) $(($1 % 60))
}

# lasting [OPTION]...: submit a job that says it takes ten minutes, and stays until cancelled.
lasting() {
	submit --time=30 "$(runtime 600)" "$@" 'sleep 600'
}

# brief [OPTION]...: submit a job that ends at once.
brief() {
	submit --time=1 "$@" true
}

# occupy NODE [OPTION]...: fill a node with a lasting job, and print its id once it runs.
occupy() {
	local job
	job=$(lasting --exclusive --nodelist="$1" "${@:2}")
	wait_until job_is RUNNING "$job"
	echo "$job"
}

# long [OPTION]...: submit a job for which waiting for a lean node pays.
long() {
	submit --time=600 "$(runtime 18000)" "$@" 'sleep 600'
}

# needs_slurm RELEASE: skip the test on an older one.
needs_slurm() {
	printf '%s\n' "$1" "$(slurmctld -V | cut -d' ' -f2)" | sort --version-sort --check=quiet ||
		skip "this needs Slurm $1"
}

is_held() {
	[[ $(job_reason "$1" | sort -u) == 'Energy: waiting for cheaper nodes'* ]]
}

# hold_one [OPTION]...: fill the lean nodes, leaving those jobs in BLOCKERS, and have a job,
# left in HELD, wait for them.
hold_one() {
	BLOCKERS=("$(lasting --exclusive --nodelist=lean1)" "$(lasting --exclusive --nodelist=lean2)")
	wait_until job_is RUNNING "${BLOCKERS[@]}"
	HELD=$(long "$@")
	wait_until is_held "$HELD"
}

# pass_up_dear1: make lean1 busy for three days, and print the id of a job whose room is all of dear1.
pass_up_dear1() {
	local job
	occupy lean1 --time=3-0 >&2 && job=$(long -c6 --nice=1000) && wait_until is_held "$job" && echo "$job"
}

# end_delay JOB
end_delay() {
	scontrol update JobId="$1" Comment='energy:runtime=5:00:00 energy:delay=0'
}

reason_is() {
	[[ $(job_reason "$2" | sort -u) == "$1" ]]
}

# ran_on PATTERN JOB...: every node of every job and task matches an extended pattern.
ran_on() {
	local pattern=$1 IFS=, lists nodes
	shift
	lists=$(job_nodes "$*")
	[[ $lists ]] || fail "job $* has no nodes"
	nodes=$(scontrol show hostnames "${lists//$'\n'/,}")
	! grep -Evx -- "$pattern" <<<"$nodes" || fail "job $* ran on ${lists//$'\n'/ }, not on $pattern"
}

# runs_on PATTERN JOB...: wait for the jobs to run, and check where.
runs_on() {
	wait_until job_is RUNNING "${@:2}"
	ran_on "$@"
}

# completes_on PATTERN JOB...
completes_on() {
	wait_until job_is COMPLETED "${@:2}"
	ran_on "$@"
}

pass_count() {
	jq .passes.count "$CLUSTER_DIR/state/energy_state.json"
}

# brings_no_pass COMMAND...: in the five seconds after it.
brings_no_pass() {
	local before
	before=$(pass_count) && "$@" && sleep 5 && (($(pass_count) == before))
}

backfill_cycles() {
	sdiag | awk '/^Backfilling stats/ { found = 1 } found && /Total cycles/ { print $3; exit }'
}

has_backfilled_since() {
	(($(backfill_cycles) >= $1))
}

backfill_is_paused() {
	local target=$(($(backfill_cycles) + 1))
	! poll 3 eval "scontrol update NodeName=dear1 Comment=changed && has_backfilled_since $target"
}

# Backfill is paused while every job is held. Give it one that can never start, and print its id.
keep_backfill_busy() {
	scontrol show PartitionName=shut &>/dev/null ||
		scontrol create PartitionName=shut Nodes=ALL State=DOWN
	brief --partition=shut
}

# Wait for backfill to have had several chances at the queue.
let_backfill_try() {
	local target=$(($(backfill_cycles) + 3)) decoy
	decoy=$(keep_backfill_busy)
	# It runs only after a change.
	wait_until eval "scontrol update PartitionName=shut State=DOWN && has_backfilled_since $target"
	scancel "$decoy"
}

backfill_is_active() {
	sdiag | grep -q 'in the middle of backfill'
}

# Keep backfill at the beginning of a cycle, until the file "stall" is removed. The cluster must have
# been started with lock_log.so and BACKFILL_STALL.
stall_backfill() {
	keep_backfill_busy
	touch stall
	wait_until eval 'scontrol update PartitionName=shut State=DOWN && backfill_is_active'
}

is_masked() {
	"$TOOLS/masked_jobs" | grep -qx "$1"
}

no_job_is_masked() {
	local jobs
	jobs=$("$TOOLS/masked_jobs") && [[ -z $jobs ]]
}

log_count() {
	grep -Ec -- "$1" "$CLUSTER_DIR/log/slurmctld.log" || true
}

has_logged_more() {
	(($(log_count "$1") > $2))
}

no_message_is_in_flight() {
	(($(sdiag | awk '/^Agent (queue size|count):/ && $NF == 0' | wc -l) == 2))
}

# Reconfigure, and wait until the plugin has read energy.conf, well or not. Slurm 22.05 would lose
# a message to a node that was on its way.
reconfigure() {
	local pattern='sched/energy: (loaded|.*mend energy.conf)' before
	wait_until no_message_is_in_flight
	before=$(log_count "$pattern")
	scontrol reconfigure
	wait_until has_logged_more "$pattern" "$before"
}

# save_state JOB: wait until slurmctld has saved all that has happened, as the job's new name shows.
save_state() {
	scontrol update JobId="$1" JobName=saved-by-now
	wait_until grep -qs saved-by-now "$CLUSTER_DIR/state/job_state"
}

# After a change of controller, the job of hold_one still waits for a lean node, and new jobs are
# planned. A node on which a job ends before the new controller has heard from it counts as lost.
carries_on() {
	wait_until node_is allocated 'lean[1-2]'
	wait_until is_held "$HELD"
	scancel "${BLOCKERS[@]}"
	runs_on 'lean[12]' "$HELD"
	scancel "$HELD"
	wait_until node_is idle 'dear[1-2],lean[1-2]'
	no_job_is_masked
	completes_on 'lean[12]' "$(brief --job-name=new)"
}
