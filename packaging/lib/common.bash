# common.bash - paths, messages and polling for the project's scripts

SOURCE_DIR=$(cd "${BASH_SOURCE[0]%/*}/../.." && pwd)
: "${BUILD_DIR:=$SOURCE_DIR/build}"
[[ $BUILD_DIR == /*[^/.] && $BUILD_DIR != *..* ]] || BUILD_DIR=$(realpath -m "$BUILD_DIR")
export SOURCE_DIR BUILD_DIR

# An ordinary user's PATH often lacks the daemons.
[[ :$PATH: == *:/usr/sbin:* ]] || PATH=$PATH:/usr/sbin

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
	say "$@"
	exit 1
}

# Print the comment that heads the running script.
usage() {
	sed -n '2,/^$/s/^# \?//p' "$0"
}

die_of_usage() {
	say "$*; try $0 --help"
	exit 2
}

# poll SECONDS COMMAND...: run COMMAND until it succeeds; fail once the time is up. What has
# taken long is looked for less often.
poll() {
	local deadline=$((SECONDS + $1)) pause=0.08 tries=0
	shift
	until "$@"; do
		((SECONDS <= deadline)) || return 1
		((++tries < 4)) || pause=0.3
		((tries < 24)) || pause=0.7
		sleep "$pause"
	done
}

# quietly LOG COMMAND...: run COMMAND with its output in LOG, shown only if it fails.
quietly() {
	local log=$1
	shift
	"$@" >"$log" 2>&1 && return
	tail -n 30 "$log" >&2
	die "$1 failed"
}

not() {
	! "$@"
}
