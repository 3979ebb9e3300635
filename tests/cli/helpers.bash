# helpers.bash - senergy in a scratch folder, out of any cluster's reach

bats_require_minimum_version 1.5.0
source "$(dirname "${BASH_SOURCE[0]}")/../../packaging/lib/common.bash"
PATH=$BUILD_DIR:$PATH
SHARED_DIR=${SHARED_DIR:-$SOURCE_DIR/../shared}

# Each test starts beside a slurm.conf that does not exist, with this energy.conf. The watts are
# SPECpower_ssj2008 results (spec.org).
setup() {
	cd "$BATS_TEST_TMPDIR" || return
	export SLURM_CONF=$PWD/slurm.conf
	cat >energy.conf <<-EOF
		nodes = (
		  { names = "old[1-4]"; working_watts = 231; idle_watts = 51; },
		  { names = "mid[1-2]"; working_watts = 272; idle_watts = 46.9; speed = 2.63; },
		  { names = "new[1-2]"; working_watts = 432; idle_watts = 49.8; speed = 4.69; }
		);
	EOF
}

# lines_to FILE LINE...
lines_to() {
	printf '%s\n' "${@:2}" >"$1"
}

# contains TEXT PART
contains() {
	[[ $1 == *"$2"* ]] || {
		printf 'expected: %s\n  within: %s\n' "$2" "$1" >&2
		return 1
	}
}

# json_holds CONDITION: for the last run's output. "x | near(y)" allows for rounding.
json_holds() {
	jq --exit-status "def near(\$y): (. - \$y | fabs) <= 1e-9 * (\$y | fabs); $1" \
		<<<"${output:?}" >/dev/null || {
		echo "does not hold: $1" >&2
		return 1
	}
}

# refuses STATUS MESSAGE ARGUMENT...: senergy says so on standard error, and prints no result.
refuses() {
	run "-$1" --separate-stderr senergy "${@:3}"
	contains "${stderr-}" "$2" && [[ -z $output ]]
}

needs_shared() {
	[[ -e $SHARED_DIR/$1 ]] || skip "there is no $1 in the folder of reference data"
}
