# What all subcommands share: help, exit codes, finding the file, and writing.

load helpers

@test "help and the version go to standard output" {
	run -0 --separate-stderr senergy --help
	contains "$output" "Usage: senergy COMMAND"
	for command in init check rank plan; do
		run -0 --separate-stderr senergy "$command" --help
		contains "$output" "Usage: senergy $command"
		[[ $(senergy help "$command") == "$output" ]]
		[[ $(senergy "$command" --version) == "$(senergy --version)" ]]
	done
	contains "$(senergy --version)" "senergy (slurm-sched-energy) "
}

@test "a wrong call exits with 2 and says what was meant" {
	refuses 2 "Usage: senergy"
	refuses 2 "did you mean rank?" rnak
	refuses 2 "the command comes first" -f energy.conf check
	refuses 2 "did you mean --summary?" plan --sumary jobs.csv
	refuses 2 "unknown option -x" check -x
	refuses 2 "--json takes no value" check --json=yes
	refuses 2 "-f needs a value" check -f
	refuses 2 "to name an energy.conf, use -f" check energy.conf
	refuses 2 "--algorithm takes refined or paper" rank --algorithm lpt
	refuses 2 "--max-delay takes a time" plan --max-delay 4h jobs.csv
	refuses 2 "--timeout takes a number" check --timeout nan
	refuses 2 "either JOBS.csv or --queue" plan
	refuses 2 "either JOBS.csv or --queue" plan --queue jobs.csv
	refuses 2 "--divisible pours" plan --divisible --tradeoff jobs.csv
}

@test "energy.conf is found beside slurm.conf, unless -f names another" {
	mkdir etc
	echo 'nodes = ({ names = "a"; working_watts = 2; idle_watts = 1; });' >etc/energy.conf
	SLURM_CONF=etc/slurm.conf run -0 senergy check --json
	json_holds '.file == "etc/energy.conf" and .nodes == 1'
	SLURM_CONF=etc/slurm.conf run -0 senergy check --json -f energy.conf
	json_holds '.nodes == 8'
	rm energy.conf
	refuses 1 "or write one with 'senergy init'" rank
}

@test "a result that cannot be written is a failure" {
	lines_to jobs.csv id,seconds a,1
	for call in --help check 'rank --json' 'plan jobs.csv'; do
		run -1 sh -c "senergy $call >/dev/full"
		contains "$output" "cannot write to standard output"
	done
}

@test "commands that need a cluster say that there is none" {
	refuses 1 "cannot reach the cluster: cannot read $SLURM_CONF" plan --queue
	refuses 1 "cannot reach the cluster" init -f new.conf
	[[ ! -e new.conf ]]
}

@test "init does not overwrite a file unasked, and never its readings" {
	cp energy.conf before
	refuses 1 "exists; replace it with --force" init
	refuses 1 "holds the readings" init --force --readings ./energy.conf
	cmp before energy.conf
}
