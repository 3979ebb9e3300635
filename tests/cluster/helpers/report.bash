# report.bash - questions to ask of the state file and of the metrics in energy.prom

source "${BASH_SOURCE[0]%/*}/senergy.bash"

state_file() {
	echo "$CLUSTER_DIR/state/energy_state.json"
}

# status_has JQ_CONDITION
status_has() {
	senergy status --json --timeout "$PATIENCE" 2>/dev/null | jq --exit-status "$1" >/dev/null
}

metric() {
	awk -v name="slurm_energy_$1" '$1 == name { print $2 }' energy.prom
}

metric_is() {
	[[ -f energy.prom && $(metric "$1") == "$2" ]]
}
