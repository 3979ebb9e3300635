# settings.bash - the caller's slurm.conf lines, and the files that are made from them

# Of lines with the same key, keep the last in the place of the first; drop it if it is "KEY=".
# A node's or a partition's key includes its name, and "NodeName=NAME -" drops that line.
merge_lines() {
	awk '
		!NF { next }
		{
			key = tolower($1)
			if (key !~ /^(nodename|partitionname|nodeset|downnodes|slurmctldhost)=/)
				sub(/=.*/, "", key)
			if (!(key in lines))
				order[++count] = key
			lines[key] = ($0 ~ /^[A-Za-z]+=$/ || $2 == "-") ? "" : $0
		}
		END {
			for (i = 1; i <= count; i++)
				if (lines[order[i]] != "")
					print lines[order[i]]
		}'
}

expand_hosts() {
	SLURM_CONF=$CLUSTER_DIR/run/bare.conf scontrol show hostnames "$1"
}

node_lines() {
	merge_lines <"$CLUSTER_DIR/settings" | grep -i '^NodeName=' | grep -iv '^NodeName=DEFAULT\b' || true
}

# Print the names of the nodes whose lines are on standard input.
node_names() {
	local names
	names=$(sed -E 's/^[^=]*=(\S+).*/\1/' | paste -sd,)
	[[ -z $names ]] || expand_hosts "$names"
}

# Give each new node the next port. A node keeps its port for as long as the cluster runs.
assign_node_ports() {
	local table=$CLUSTER_DIR/run/node-ports
	node_lines | node_names | awk -v table="$table" -v port=$((FIRST_PORT + SERVICE_PORTS)) '
		BEGIN { while ((getline <table) > 0) { known[$1]; port++ } }
		!($1 in known) { print $1, port++ >>table }'
	(($(wc -l <"$table") + SERVICE_PORTS <= LAST_PORT - FIRST_PORT)) ||
		die "too many nodes were added; stop the cluster and start it again"
}

# Print the port of each node of a host list.
node_ports() {
	expand_hosts "$1" | awk 'NR == FNR { port[$1] = $2; next } { print port[$1] }' \
		"$CLUSTER_DIR/run/node-ports" -
}

stock_plugin_dir() {
	local prefix dir
	prefix=$(realpath "$(command -v slurmctld)")
	prefix=${prefix%/sbin/*}
	for dir in "$prefix"/{lib,lib64,lib/*-linux-*}/slurm{,-wlm}; do
		if [[ -f $dir/sched_backfill.so ]]; then
			echo "$dir"
			return
		fi
	done
	die "cannot find Slurm's plugins under $prefix"
}

default_lines() {
	local plugin_dirs
	plugin_dirs=$(stock_plugin_dir)
	[[ ! -d $BUILD_DIR/plugin/.libs ]] || plugin_dirs=$BUILD_DIR/plugin/.libs:$plugin_dirs

	cat <<-EOF
		ClusterName=private
		SlurmctldHost=$NODE_HOST($ADDRESS)
		SlurmctldPort=$FIRST_PORT
		CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
		SlurmUser=$(id -un)
		SlurmdUser=$(id -un)
		AuthType=auth/munge
		AuthInfo=socket=@DIR@/run/munge.socket
		PluginDir=$plugin_dirs
		StateSaveLocation=@DIR@/state
		SlurmdSpoolDir=@DIR@/spool/%n
		SlurmctldPidFile=@DIR@/run/slurmctld.pid
		SlurmdPidFile=@DIR@/run/slurmd-%n.pid
		SlurmctldLogFile=@DIR@/log/slurmctld.log
		SlurmdLogFile=@DIR@/log/slurmd-%n.log
		SlurmdParameters=config_overrides
		DebugFlags=NO_CONF_HASH
		ProctrackType=proctrack/pgid
		TaskPlugin=task/none
		MpiDefault=none
		MailProg=/bin/true
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		ReturnToService=2
		KillWait=2
	EOF
	# With a timeout under 4 s Slurm replaces its heartbeat file without pause, so a kill may leave none.
	! "$HAS_BACKUP" || printf '%s\n' "SlurmctldHost=$BACKUP_ADDRESS" SlurmctldTimeout=5
	! "$HAS_ACCOUNTING" || accounting_lines
	gres_lines
}

# Print the partition that a cluster has if the caller gives none.
fallback_partition() {
	merge_lines <"$CLUSTER_DIR/settings" | grep -i '^PartitionName=' >/dev/null ||
		echo "PartitionName=main Nodes=ALL Default=YES"
}

add_node_addresses() {
	local first rest
	while read -r first rest; do
		if [[ ${first,,} == nodename=* && ${first,,} != nodename=default ]]; then
			rest+=" NodeHostname=$NODE_HOST NodeAddr=$ADDRESS"
			rest+=" Port=$(node_ports "${first#*=}" | paste -sd,)"
		fi
		echo "$first${rest:+ $rest}"
	done
}

# Print "NODES NAME TYPE COUNT" for each generic resource in the node lines; no type is "-".
node_resources() {
	node_lines | awk '
		match(tolower($0), /[ \t]gres=[^ \t]+/) {
			sub(/^[^=]*=/, "", $1)
			for (i = 2; tolower($i) !~ /^gres=/; i++)
				continue
			split(substr($i, 6), resources, ",")
			for (r in resources) {
				n = split(resources[r], part, ":")
				print $1, part[1], (n > 2 ? part[2] : "-"), (n > 1 ? part[n] : 1)
			}
		}'
}

gres_lines() {
	echo "GresTypes=$(node_resources | awk '{ print $2 }' | sort -u | paste -sd,)"
}

# slurmd ignores a GPU that has no device file, so each gets an empty one.
write_gres_conf() {
	local nodes name type count device i
	while read -r nodes name type count; do
		[[ $name == gpu ]] || continue
		device=$CLUSTER_DIR/devices/gpu$type
		for ((i = 1; i <= count; i++)); do
			: >"$device$i"
		done
		[[ $type == - ]] && type= || type=" Type=$type"
		echo "NodeName=$nodes Name=gpu$type File=${device}[1-$count]"
	done < <(node_resources) >"$CLUSTER_DIR/gres.conf"
}

# Older releases run without cgroups unasked, and do not know this value.
write_cgroup_conf() {
	local version
	version=$(slurmctld -V | grep -Eo '[0-9]+' | sed -n 1p)
	((version < 24)) || echo CgroupPlugin=disabled >"$CLUSTER_DIR/cgroup.conf"
}

write_slurm_conf() {
	local conf=$CLUSTER_DIR/slurm.conf
	assign_node_ports
	{ default_lines && cat "$CLUSTER_DIR/settings" && fallback_partition; } | merge_lines |
		add_node_addresses | sed "s|@DIR@|$CLUSTER_DIR|g" >"$conf.new"
	mv "$conf.new" "$conf"
	# A controller ends whichever one its pid file names, so the backup needs its own.
	sed -E 's,/slurmctld\.(pid|log)$,/backup.\1,' "$conf" >"$CLUSTER_DIR/backup.conf"
	write_gres_conf
}
