# senergy plan against batches whose least energy is known.

load helpers

# results CASES OPTION...: print each case's row, with the plan for it under "plan".
results() {
	local cases=$SHARED_DIR/data/cases/$1 conf jobs
	jq --raw-output '
		(.nodes | to_entries | map("{ names = \"n\(.key)\"; \(.value | to_entries |
			map("\(.key) = \(.value);") | join(" ")) }") | "nodes = (\(join(", ")));"),
		(.job_seconds | to_entries | map("\(.key),\(.value)") | join(" "))' "$cases" |
		while read -r conf && read -r jobs; do
			echo "$conf" >energy.conf
			senergy plan --json --summary "${@:2}" - <<<"id,seconds"$'\n'"${jobs// /$'\n'}"
		done |
		jq --slurp --slurpfile rows "$cases" '[$rows, .] | transpose | map(.[0] + {plan: .[1]})'
}

# share_matching FIELD CASES OPTION...: of the plans whose energy is the case's FIELD.
share_matching() {
	results "${@:2}" | jq --arg field "$1" \
		'map(if (.plan.energy_joules / .[$field] - 1 | fabs) < 1e-7 then 1 else 0 end) | add / length'
}

@test "--algorithm paper gives the paper's energy on every row" {
	needs_shared data/cases
	[[ $(share_matching paper_joules small-batches.jsonl --algorithm paper) == 1 ]]
	[[ $(share_matching paper_joules paper-limits.jsonl --algorithm paper) == 1 ]]
}

@test "--divisible gives the divisible optimum on every row" {
	needs_shared data/cases
	[[ $(share_matching divisible_joules small-batches.jsonl --divisible) == 1 ]]
	[[ $(share_matching divisible_joules paper-limits.jsonl --divisible) == 1 ]]
}

@test "the default plan is optimal nearly always, and its bound is sound" {
	needs_shared data/cases
	[[ $(share_matching optimal_joules paper-limits.jsonl) == 1 ]]
	output=$(results small-batches.jsonl)
	json_holds 'map(select(.plan.energy_joules < .optimal_joules * (1 + 1e-7))) | length >= 297'
	json_holds 'all(.plan.lower_bound_joules <= .optimal_joules * (1 + 1e-7))'
}
