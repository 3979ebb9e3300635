# mix.bash - a seeded random workload of every kind of job, whose outcome does not depend on
# the order in which a scheduler starts them

source "${BASH_SOURCE[0]%/*}/energy.bash"

# shellcheck disable=SC2034 # for the tests
MIX_CLUSTER=(
	'NodeName=dear[1-3] CPUs=4 RealMemory=4000 Features=old'
	'NodeName=dear4 CPUs=4 RealMemory=4000 Features=old Gres=gpu:2 Weight=10'
	'NodeName=lean[1-4] CPUs=8 RealMemory=4000 Features=new'
	'PartitionName=all Nodes=ALL Default=YES MaxTime=600'
	'PartitionName=half Nodes=dear[1-2],lean[1-2]'
	'PartitionName=first Nodes=ALL PriorityTier=5'
	'PartitionName=closed Nodes=ALL State=DOWN'
	SelectTypeParameters=CR_CPU_Memory DefMemPerCPU=100 Licenses=solver:2 MinJobAge=3600
)

# Options that change where or when a job may run, but not how it ends.
MIX_KINDS=(
	'' '' '-c 2' '-n 5' '--exclusive' '-N 2' '-N 3 --exclusive' '-N 1-3' '--mem=3000'
	'-n 4 -c 2 --mem-per-cpu=400' '--array=1-4' '--array=1-4%2' '-C old' '-C new' '-C [old|new] -N 2'
	'--prefer=old' '--gres=gpu:1' '--gpus=2' '-w dear2' '-w lean1 -N 2' '-x lean[1-4]' '-p half'
	'-p half,first' '-p first' '--nice=500' '-L solver' '-L solver:2' '--begin=now+3'
	'--deadline=now+5hours' '--reservation=kept' '--contiguous -N 2' '--exclusive=user'
)

# Submit job number $1, whose name is that number. RANDOM is only read here, in the main shell.
submit_one_of_mix() {
	local number=$1 options limits=(1 10 100) earlier=$((RANDOM % $1)) script="sleep 0.$((RANDOM % 4))"
	read -ra options <<<"${MIX_KINDS[RANDOM % ${#MIX_KINDS[@]}]}"
	((RANDOM % 5 == 0)) || options+=("--time=${limits[RANDOM % 3]}")
	[[ ${options[*]} != *deadline* ]] || options+=(--time=10)
	((RANDOM % 2)) || options+=(--comment=energy:runtime=0:01)
	((RANDOM % 8)) || script+='; exit 3'

	local ending=$((RANDOM % 24)) dependencies=(afterok afternotok afterany)
	case $ending in
	0 | 1 | 2) ((earlier == 0)) || options+=(--kill-on-invalid-dep=yes
		"--dependency=${dependencies[ending]}:${MIX_IDS[earlier]}") ;;
	3 | 4 | 5 | 6) options+=(--hold) ;;
	7) [[ ${options[*]} == *reservation* ]] || options+=(--partition=closed) ;;
	esac
	MIX_IDS[number]=$(submit --job-name="$number" "${options[@]}" \
		"echo $number.\$SLURM_ARRAY_TASK_ID >>runs; $script")
	case $ending in
	3 | 4) scontrol release "${MIX_IDS[number]}" ;;
	5) scontrol update JobId="${MIX_IDS[number]}" TimeLimit=2 && scontrol release "${MIX_IDS[number]}" ;;
	6) scancel "${MIX_IDS[number]}" ;;
	esac
}

# Only jobs of the closed partition, and those that depend on them, are left.
mix_has_settled() {
	local jobs
	jobs=$(squeue --noheader --format='%P %T %r') &&
		! grep -Eqv '^closed PENDING|PENDING Dependency$|^$' <<<"$jobs"
}

# run_mix SEED COUNT: on a running cluster. Leaves each job's end, and every run, in ./outcome.
run_mix() {
	local number
	MIX_IDS=()
	RANDOM=$1
	scontrol create reservation ReservationName=kept StartTime=now Duration=UNLIMITED Nodes=dear3 \
		Users="$(id -un)"
	for ((number = 1; number <= $2; number++)); do
		submit_one_of_mix "$number"
		((number % 50)) || timeout 600 srun --job-name="srun-$number" true
	done
	PATIENCE=900 wait_until poll_settled
	{
		squeue --noheader --states=all --array --format='%j %T' | sort -u
		sort runs
	} >outcome
}

# A dependency is noticed a moment after it is met, so quiet must last.
poll_settled() {
	mix_has_settled && ! poll 8 not mix_has_settled
}
