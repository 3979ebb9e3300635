# senergy.bash - what the tests of senergy on a live cluster share

bats_require_minimum_version 1.5.0
source "${BASH_SOURCE[0]%/*}/energy.bash"

# answer FILTER ARGUMENT...: what jq makes of senergy's JSON, on one line.
answer() {
	senergy "${@:2}" --json | jq --compact-output --raw-output "$1"
}

# Print the severity and code of each of check's findings.
findings() {
	answer '[.findings[] | "\(.severity) \(.code)"] | join(", ")' check --timeout "${1-$PATIENCE}"
}
