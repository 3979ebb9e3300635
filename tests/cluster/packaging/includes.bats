# The linter of includes, on small trees.

bats_require_minimum_version 1.5.0
source "$BATS_TEST_DIRNAME/../../../packaging/lib/common.bash"

setup() {
	cd "$BATS_TEST_TMPDIR" && mkdir core conf plugin cli
}

# includes FILE HEADER
includes() {
	mkdir -p "${1%/*}"
	echo "#include \"$2\"" >>"$1"
}

@test "an include against the rules is named with its file and line" {
	includes plugin/apply/a.c plugin/snapshot/b.h
	includes core/online/policy/a.c core/online/bookkeeping/b.h
	includes cli/main.c cli/commands/commands.h
	run -0 "$SOURCE_DIR/tests/includes/check" .

	includes plugin/apply/a.c plugin/agent.h
	includes core/online/policy/a.c core/online/decide.h
	includes core/model.c core/../conf/b.h
	includes cli/trace/a.c cli/commands/commands.h
	run -1 "$SOURCE_DIR/tests/includes/check" .
	[[ ${#lines[@]} == 4 && ${lines[3]} == "plugin/apply/a.c:2: may not include plugin/agent.h;"* ]]
}

@test "a circle of headers, or of the folders of cli/, is named" {
	includes core/a.h core/b.h
	includes core/b.h core/a.h
	run -1 "$SOURCE_DIR/tests/includes/check" .
	[[ $output == "these headers include each other in a circle:"*core/b.h* ]]

	rm core/b.h
	includes cli/trace/a.c cli/replay/b.h
	includes cli/replay/b.c cli/trace/a.h
	run -1 "$SOURCE_DIR/tests/includes/check" .
	[[ $output == "these folders include each other in a circle:"*cli/trace* ]]
}
