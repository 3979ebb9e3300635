# network.bash - the cluster's loopback address and its ports

readonly BACKUP_ADDRESS=127.0.0.2

# Clusters claim blocks of ports, below the kernel's ephemeral range, by a link in PORT_CLAIMS.
readonly PORT_CLAIMS=/tmp/slurm-sched-energy.ports
readonly LOWEST_PORT=10000 BLOCK_PORTS=100 BLOCKS=220
readonly SERVICE_PORTS=2 SPARE_PORTS=50

# Print the name and the address that the daemons will take. The hosts file alone is asked, so
# that no name server is waited for.
choose_host() {
	local address
	read -r address _ < <(getent -s files ahostsv4 "$HOSTNAME") || true
	if [[ $address == 127.* && $address != "$BACKUP_ADDRESS" ]]; then
		echo "${HOSTNAME%%.*} $address"
	else
		echo "localhost 127.0.0.1"
	fi
}

# listeners FIRST LAST: print each ADDRESS:PORT that is listened on in a range of ports.
listeners() {
	ss -Hltn "sport >= :$1 and sport <= :$2" | awk '{ print $4 }'
}

is_listening() {
	[[ $(ss -Hltn "src $1") ]]
}

release_ports() {
	[[ ! -d $PORT_CLAIMS ]] || find "$PORT_CLAIMS" -lname "$CLUSTER_DIR" -delete 2>/dev/null || true
}

claim_blocks() {
	local first=$1 last=$2 port
	[[ -z $(listeners "$first" "$last") ]] || return
	for ((port = first; port < last; port += BLOCK_PORTS)); do
		ln -sT "$CLUSTER_DIR" "$PORT_CLAIMS/$port" 2>/dev/null || return
	done
}

# claim_ports NODES: print the first and last port of a range that is this cluster's alone. Small
# clusters keep to the lowest blocks, or a few of them could leave a large one no gap wide enough.
claim_ports() {
	local blocks=$((($1 + SERVICE_PORTS + SPARE_PORTS) / BLOCK_PORTS + 1)) try first last
	local choices=$((blocks == 1 ? BLOCKS / 2 : BLOCKS - blocks))
	((blocks < BLOCKS)) || die "there are not enough ports for $1 nodes"
	[[ -d $PORT_CLAIMS ]] || mkdir -m 1777 "$PORT_CLAIMS" 2>/dev/null || true
	find "$PORT_CLAIMS" -xtype l -delete 2>/dev/null || true

	for ((try = 0; try < BLOCKS; try++)); do
		first=$((LOWEST_PORT + RANDOM % choices * BLOCK_PORTS))
		last=$((first + blocks * BLOCK_PORTS - 1))
		if claim_blocks "$first" "$last"; then
			echo "$first $last"
			return
		fi
		release_ports
	done
	die "found no free range of ports; other clusters' claims are in $PORT_CLAIMS"
}

require_loopback() {
	local exposed
	exposed=$(listeners "$FIRST_PORT" "$LAST_PORT" | grep -v '^127\.') || return 0
	poll "$PATIENCE" end_keepers
	die "stopped the cluster, which was listening beyond loopback, on ${exposed//$'\n'/ }"
}
