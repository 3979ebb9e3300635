# daemons.bash - munged, the controllers and the slurmds

start_munged() {
	local run=$CLUSTER_DIR/run
	rm -f "$run/munge.socket"
	[[ -f $run/munge.key ]] || head -c 128 /dev/urandom | install -m 600 /dev/stdin "$run/munge.key"
	launch munged munged --foreground --force --socket="$run/munge.socket" \
		--key-file="$run/munge.key" --pid-file="$run/munged.pid" \
		--seed-file="$run/munge.seed" --origin="$ADDRESS"
	await munged munge --no-input --socket="$run/munge.socket"
}

# launch_controller NAME ADDRESS [VARIABLE=VALUE]...
launch_controller() {
	local name=$1 endpoint=$2:$FIRST_PORT wrapper
	shift 2
	! is_running "$name" || die "$name is running already"
	read -ra wrapper <<<"${CLUSTER_WRAPPER-}"
	launch "$name" env LD_PRELOAD="${CLUSTER_PRELOAD-} ${LD_PRELOAD-}" "$@" \
		"${wrapper[@]}" "$(command -v slurmctld)" -D
	await "$name" is_listening "$endpoint"
	require_loopback
}

start_primary() {
	launch_controller slurmctld "$ADDRESS"
	await slurmctld sinfo
	# A backup will not take over from a primary that has left no heartbeat.
	! "$HAS_BACKUP" || await slurmctld test -s "$CLUSTER_DIR/state/heartbeat"
}

start_backup() {
	"$HAS_BACKUP" || die "this cluster was started without --backup"
	LD_PRELOAD=$HOSTNAME_LIBRARY launch_controller backup "$BACKUP_ADDRESS" \
		CLUSTER_HOSTNAME="$BACKUP_ADDRESS" SLURM_CONF="$CLUSTER_DIR/backup.conf"
}

# start_slurmds HOSTLIST [SLURMD_OPTION]...
start_slurmds() {
	local nodes ports slurmd listening i
	slurmd=$(command -v slurmd)
	mapfile -t nodes < <(expand_hosts "$1")
	mapfile -t ports < <(node_ports "$1")
	shift
	for i in "${!nodes[@]}"; do
		[[ ${ports[i]} ]] || die "the cluster has no node ${nodes[i]}"
		is_running "slurmd-${nodes[i]}" ||
			launch "slurmd-${nodes[i]}" "$slurmd" -D -N "${nodes[i]}" "$@"
	done
	for i in "${!nodes[@]}"; do
		[[ ${listening-}$'\n' != *"$ADDRESS:${ports[i]}"$'\n'* ]] || continue
		await "slurmd-${nodes[i]}" is_listening "$ADDRESS:${ports[i]}"
		listening=$(listeners "$FIRST_PORT" "$LAST_PORT")
	done
	require_loopback
}

# stop_slurmds SIGNAL HOSTLIST
stop_slurmds() {
	local nodes
	mapfile -t nodes < <(expand_hosts "$2")
	signal_daemons "$1" "${nodes[@]/#/slurmd-}"
}

have_registered() {
	local states
	states=$(sinfo --all --noheader --nodes="$1" --format=%T) && [[ $states != *unknown* ]]
}

start_registered_slurmds() {
	start_slurmds "$1"
	poll "$PATIENCE" have_registered "$1" || give_up slurmctld "has not heard from all of $1"
}
