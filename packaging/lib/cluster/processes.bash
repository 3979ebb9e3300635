# processes.bash - starting, finding and ending the cluster's own processes

readonly KEEPER=$BUILD_DIR/packaging/keeper

# For each daemon that this process has launched, the file that holds its keeper's pid.
declare -A LAST_RECORD=()

# launch NAME COMMAND...: run a daemon under a keeper, with its output in log/NAME.out.
launch() {
	local name=$1 record
	shift
	record=$CLUSTER_DIR/keepers/$name.$BASHPID.$EPOCHREALTIME
	LAST_RECORD[$name]=$record
	(cd "$CLUSTER_DIR/log" && exec "$KEEPER" "$record" "$@" </dev/null >>"$name.out" 2>&1)
}

# A pid may have passed to a stranger since it was recorded; a keeper's arguments show whose it is.
is_keeper() {
	local arguments
	{ mapfile -d '' arguments <"/proc/$1/cmdline"; } 2>/dev/null &&
		[[ ${arguments[0]-} == */keeper && ${arguments[1]-} == "$CLUSTER_DIR"/keepers/* ]]
}

is_kept() {
	local pid=$1 stat
	while ((pid > 1)); do
		{ read -r stat <"/proc/$pid/stat"; } 2>/dev/null || return
		read -r _ pid _ <<<"${stat##*)}"
		! is_keeper "$pid" || return 0
	done
	return 1
}

# Print the pid of a running daemon, from its own pid file, which follows a re-execution.
daemon_pid() {
	local pid
	{ read -r pid <"$CLUSTER_DIR/run/$1.pid"; } 2>/dev/null && is_kept "$pid" && echo "$pid"
}

is_running() {
	daemon_pid "$1" >/dev/null
}

ready_or_dead() {
	local name=$1
	shift
	"$@" &>/dev/null && return
	[[ ! ${LAST_RECORD[$name]-} ]] || is_keeper "$(<"${LAST_RECORD[$name]}")" ||
		give_up "$name" "did not start"
	return 1
}

# await NAME COMMAND...: wait until COMMAND shows that a daemon just launched is ready.
await() {
	poll "$PATIENCE" ready_or_dead "$@" || give_up "$1" "is not ready after $PATIENCE s"
}

give_up() {
	tail -n 15 "$CLUSTER_DIR/log/$1.out" >&2
	die "$1 $2"
}

# signal_daemons SIGNAL NAME...: signal those that are running, and wait until they are gone.
signal_daemons() {
	local signal=$1 name pid
	local -A pids=()
	shift
	for name; do
		pid=$(daemon_pid "$name") || continue
		pids[$name]=$pid
		kill -s "$signal" "$pid" 2>/dev/null || not is_kept "$pid"
	done
	for name in "${!pids[@]}"; do
		poll "$PATIENCE" not is_kept "${pids[$name]}" ||
			give_up "$name" "is still running $PATIENCE s after SIG$signal"
	done
}

keepers() {
	local record pid
	for record in "$CLUSTER_DIR"/keepers/*; do
		if { read -r pid <"$record"; } 2>/dev/null && is_keeper "$pid"; then
			echo "$pid"
		fi
	done
}

# Succeeds once no keeper is left. A ResumeProgram may yet add one, so this looks afresh each time.
end_keepers() {
	local pids
	mapfile -t pids < <(keepers)
	((${#pids[@]})) || return 0
	kill "${pids[@]}" 2>/dev/null
	return 1
}
