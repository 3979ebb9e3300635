# replay_helpers.bash - small logs and clusters for the tests of senergy replay

source "$(dirname "${BASH_SOURCE[0]}")/helpers.bash"

export TZ=UTC

# swf FILE "SUBMIT RUN CPUS LIMIT"...
swf() {
	printf '%s\n' "${@:2}" |
		awk '{ print NR, $1, -1, $2, $3, -1, -1, $3, $4, -1, 1, 1, 1, -1, -1, -1, -1, -1 }' >"$1"
}

# sacct_log MORE_COLUMNS "SUBMIT|RUN|TRES|MORE"...: jobs.psv, from 2024-01-01 00:00.
sacct_log() {
	echo "JobID|Submit|ElapsedRaw|AllocTRES${1:+|$1}" >jobs.psv
	printf '%s\n' "${@:2}" | awk -F'|' -v OFS='|' '{ $1 += 1704067200; print NR, $0 }' >>jobs.psv
}

# two_nodes [LEAN_SETTINGS [POLICY]]
two_nodes() {
	cat >energy.conf <<-EOF
		nodes = (
		  { names = "dear"; cpus = 4; working_watts = 500; idle_watts = 100; sleep_watts = 10; },
		  { names = "lean"; cpus = 4; working_watts = 60; idle_watts = 20; sleep_watts = 2; ${1-} }
		);
		policy = { batch_window = "0"; ${2-} };
	EOF
}

# A seeded mix of 2,000 jobs that keeps about 50 CPUs busy.
mixed_trace() {
	awk 'function roll(n) { seed = seed * 16807 % 2147483647; return seed % n }
		BEGIN { for (seed = 1; n++ < 2000;) {
			run = 60 * 2 ^ roll(10); cpus = 2 ^ roll(5); submit += roll(1500)
			print n, submit, -1, run, cpus, -1, -1, cpus, run * (1 + roll(3)), -1, 1, roll(9),
				1, -1, -1, -1, -1, -1 } }' >mixed.swf
}

# For that mix: twice the CPUs that it needs, of which half are dear.
mixed_nodes() {
	lines_to energy.conf \
		'nodes = ( { names = "a[1-12]"; cpus = 4; working_watts = 90; idle_watts = 9; },' \
		'{ names = "b[1-14]"; cpus = 4; working_watts = 20; idle_watts = 3; } );'
}

# equal_nodes COUNT
equal_nodes() {
	lines_to energy.conf 'policy = { batch_window = "0"; };' \
		"nodes = ( { names = \"n[1-$1]\"; cpus = 4; working_watts = 50; idle_watts = 9; } );"
}
