# senergy check and rank, with no cluster.

load helpers

@test "check passes the example, and is quiet about the missing cluster" {
	run -0 --separate-stderr senergy check -f "$SOURCE_DIR/conf/energy.conf.example"
	contains "$output" "is valid: 56 nodes in 3 entries"
	contains "$output" "Not compared with a cluster"
	[[ -z ${stderr-} ]]
}

@test "the example's commented defaults are the defaults" {
	sed -E 's/# (algorithm|max_delay|batch_window) =/\1 =/' \
		"$SOURCE_DIR/conf/energy.conf.example" >stated.conf
	[[ $(senergy check --json -f stated.conf | jq .policy) == "$(senergy check --json | jq .policy)" ]]
}

@test "check gives file, line and cause, in JSON too" {
	sed -i 's/idle_watts = 46.9/idle_watts = 310/' energy.conf
	refuses 1 "energy.conf:3: idle_watts (310) is above working_watts (272) for mid[1-2]" check
	run -1 --separate-stderr senergy check --json
	json_holds '.ok == false and (.findings[0].problem | contains("energy.conf:3: idle_watts"))'
}

@test "check warns of a batch window that was meant in seconds" {
	echo 'policy = { batch_window = "2"; };' >>energy.conf
	run -0 senergy check --json
	json_holds '.ok and [.findings[].code] == ["long-window"]'
}

@test "a slurm.conf that Slurm refuses does not end check" {
	echo 'NoSuchKey=1' >slurm.conf
	run -0 --separate-stderr senergy check
	contains "$output" "Not compared with a cluster"
	[[ -z ${stderr-} ]]
	rm slurm.conf
	mkfifo slurm.conf
	run -0 senergy check
	contains "$output" "is not a regular file"
}

@test "JSON stays valid, and a terminal safe, whatever the file is called" {
	name=$'caf\xe9\e[2J"\n.conf'
	mv energy.conf "$name"
	run -0 senergy check --json -f "$name"
	json_holds '.file == "caf\ufffd\u001b[2J\"\n.conf"'
	run -0 senergy check -f "$name"
	contains "$output" 'caf\xe9\x1b[2J"\x0a.conf is valid'
}

@test "rank gives the precedence, the working set and the reason for the cut" {
	run -0 senergy rank --json --algorithm paper
	json_holds '.working_set == ["new1", "new2", "mid1", "mid2"]'
	json_holds '.joules_per_work | near((397.4 + 2 * 382.2 + 2 * 225.1) / (2 * 4.69 + 2 * 2.63))'
	json_holds '.precedence[4] | .node == "old1" and .working == false and .joules_per_work == 180'
	run -0 senergy rank
	contains "${lines[3]}" "old[1-4]"
	contains "${lines[3]}" "idle: its 180 J is above the set's 110.1 J"
}

@test "rank compares CPUs, and sleeping nodes, when asked" {
	sed -i '/old/s/}/cpus = 4; }/' energy.conf
	run -0 senergy rank --json --per-cpu
	json_holds '.precedence[0] | .node == "old1" and .joules_per_work == 45'
	run -0 senergy rank --json --may-sleep ALL
	json_holds '.rest_watts == 0 and .working_set == ["new1", "new2"]'
}

@test "a file with only DEFAULT is valid, but has nothing to rank" {
	echo 'nodes = ({ names = "DEFAULT"; working_watts = 2; idle_watts = 1; });' >energy.conf
	run -0 senergy check
	refuses 1 "has only DEFAULT" rank
}
