# cluster.bash - a private cluster for each test, and questions to ask of it

source "${BASH_SOURCE[0]%/*}/../../../packaging/lib/common.bash"
PATH=$BUILD_DIR:$PATH

# Seconds that a wait may take before the test fails. Slurm's own timers set the scale: it runs its
# main loop once a minute, and keeps a requeued job back for two.
PATIENCE=${CLUSTER_PATIENCE:-180}

cluster() {
	"$SOURCE_DIR/packaging/cluster" "$@"
}

# A file that needs more can define its own setup and teardown around these two.
setup() {
	cluster_setup
}

teardown() {
	cluster_teardown
}

cluster_setup() {
	unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SINFO_@}"
	CLUSTER_DIR=$(cluster create)
	export CLUSTER_DIR
	eval "$(cluster env)"
	cd "$CLUSTER_DIR/work" || return
}

# Also fails the test if a controller crashed, or will not shut down cleanly.
cluster_teardown() {
	local status=0
	[[ -d ${CLUSTER_DIR-} ]] || return 0
	[[ ${BATS_TEST_COMPLETED-} ]] || show_queue
	if [[ -f $CLUSTER_DIR/run/layout ]]; then
		[[ ! -f $CLUSTER_DIR/log/backup.out ]] || cluster stop-controller backup || status=1
		cluster stop-controller || status=1
	fi
	cluster stop || status=1
	controllers_ended_well || status=1
	[[ ${BATS_TEST_COMPLETED-} && $status == 0 ]] || show_logs

	if [[ ${CLUSTER_KEEP-} ]]; then
		echo "# kept $CLUSTER_DIR" >&3
	else
		cluster destroy
	fi
	return "$status"
}

# A test may kill a controller, or see it refuse to start (exit status 1).
controllers_ended_well() {
	! grep -hs '^keeper: ' "$CLUSTER_DIR"/log/{slurmctld,backup}.out |
		grep -Ev 'exit status [01]$|killed by signal 9 '
}

show_queue() {
	cluster pid slurmctld >/dev/null || return 0
	timeout 5 sinfo --Node --format='%12N %12T %16C %E' | head -n 30
	timeout 5 squeue --states=all --sort=t,i --format='%10i %12T %12N %24r %k' | head -n 40
}

show_logs() {
	local name
	for name in slurmctld backup; do
		[[ -f $CLUSTER_DIR/log/$name.out ]] || continue
		echo "--- the end of $name's output"
		tail -n 60 "$CLUSTER_DIR/log/$name.out"
	done
}

# start_cluster [START_OPTION]... LINE...: options and slurm.conf lines, in any order.
start_cluster() {
	local options=() lines=()
	while (($#)); do
		case $1 in
		--slurmd) options+=("$1" "$2") && shift ;;
		--*) options+=("$1") ;;
		*) lines+=("$1") ;;
		esac
		shift
	done
	cluster set "${lines[@]}"
	cluster start "${options[@]}"
}

# Write energy.conf from standard input.
energy_conf() {
	cat >"$CLUSTER_DIR/energy.conf"
}

# submit [SBATCH_OPTION]... COMMAND: submit a shell command, and print the job's id.
submit() {
	sbatch --parsable --output=/dev/null "${@:1:$#-1}" --wrap="${*: -1}"
}

# untraced COMMAND...: bats notes the call stack before every command, which costs a polling loop
# more than its questions to Slurm do.
untraced() {
	local -
	set +o functrace
	"$@"
}

# wait_until COMMAND...: poll until COMMAND succeeds.
wait_until() {
	untraced poll "$PATIENCE" "$@" || fail "gave up after $PATIENCE s waiting for: $*"
}

# holds_for SECONDS COMMAND...: fail as soon as COMMAND does.
holds_for() {
	local seconds=$1
	shift
	! untraced poll "$seconds" not "$@" || fail "did not hold for $seconds s: $*"
}

fail() {
	echo "$*" >&2
	return 1
}

# assert_equal ACTUAL EXPECTED
assert_equal() {
	[[ $1 == "$2" ]] || fail "expected \"$2\", got \"$1\""
}

# Print PID:START for each live process among PID...; on a busy machine a pid alone is soon reused.
identify() {
	local pid
	for pid; do
		awk '$3 != "Z" { print $1 ":" $22 }' "/proc/$pid/stat" 2>/dev/null || true
	done
}

# have_ended PID:START...
have_ended() {
	local process
	(($#)) || fail "no process was named"
	for process; do
		[[ $(identify "${process%:*}") != "$process" ]] || fail "process $process is still running"
	done
}

# job_field JOB FORMAT: a squeue field such as %T; an array gives a line for each task.
job_field() {
	squeue --noheader --states=all --array --jobs="$1" --format="$2"
}

job_state() {
	job_field "$1" %T
}

job_nodes() {
	job_field "$1" %N
}

job_reason() {
	job_field "$1" %r
}

# job_is STATE JOB...: whether all of the jobs, and all their tasks, are in STATE.
job_is() {
	local state=$1 IFS=,
	shift
	[[ $(job_state "$*" | sort -u) == "$state" ]]
}

queue_is_empty() {
	local jobs
	jobs=$(squeue --noheader --all --format=%i) && [[ -z $jobs ]]
}

# The state as sinfo spells it, such as "idle", "mixed" or "idle~".
node_state() {
	sinfo --noheader --all --Node --nodes="$1" --format=%T | sort -u
}

# node_is STATE HOSTLIST
node_is() {
	[[ $(node_state "$2") == "$1" ]]
}

# log_has PATTERN [DAEMON]: search slurmctld's log, or another's, for an extended pattern.
log_has() {
	grep -Eq -- "$1" "$CLUSTER_DIR/log/${2:-slurmctld}.log"
}
