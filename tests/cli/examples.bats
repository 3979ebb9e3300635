#!/usr/bin/env bats
# The made-up site in examples/, which the README has a new reader try.

load helpers

EXAMPLES=$SOURCE_DIR/examples

@test "the sample replays whole, with nothing to warn of, and gets advice" {
	run -0 --separate-stderr senergy replay --advise --json -f "$EXAMPLES/energy.conf" \
		--slurm-conf "$EXAMPLES/slurm.conf" "$EXAMPLES/jobs.psv"
	[[ -z ${stderr-} ]]
	json_holds '.jobs > 1000 and (.skipped | add) == 0 and has("advice")'
	json_holds '.policies | .energy.energy_kwh < .weights.energy_kwh and .weights.energy_kwh < .site.energy_kwh'
}

@test "the sample log is the one that its script writes" {
	command -v python3 || skip 'there is no python3'
	"$EXAMPLES/make_jobs.py" | cmp - "$EXAMPLES/jobs.psv"
}
