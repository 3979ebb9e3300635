#!/usr/bin/env bats
# senergy replay --advise.

load replay_helpers

# site LINE...: a slurm.conf with these nodes and partitions.
site() {
	lines_to site.conf SelectType=select/cons_tres SelectTypeParameters=CR_CPU_Memory GresTypes=gpu \
		DefMemPerCPU=100 "$@"
}

# entries "NAMES WORKING IDLE [KEYS]"...: an energy.conf.
entries() {
	printf '%s\n' "$@" | awk '{ keys = $0; sub(/^[^ ]+ [^ ]+ [^ ]+/, "", keys)
		printf "%s{ names = \"%s\"; working_watts = %s; idle_watts = %s;%s }\n",
			NR == 1 ? "nodes = (" : ",", $1, $2, $3, keys } END { print ");" }' >energy.conf
}

# The seeded mix, on a site whose dear nodes come first.
mixed_site() {
	mixed_nodes
	mixed_trace
	site 'NodeName=a[1-12] CPUs=4' 'NodeName=b[1-14] CPUs=4' 'PartitionName=all Nodes=ALL Default=YES'
}

advise() {
	run -0 --separate-stderr senergy replay --advise --json --slurm-conf site.conf "$@"
}

# The Weights of the last advice, as in "a=1 b=2".
weights() {
	jq --raw-output '[.advice.slurm_conf | scan("NodeName=(\\S+) Weight=(\\d+)") | join("=")] | join(" ")' \
		<<<"$output"
}

@test "the advice is the best within the wait, and its lines give what it promised" {
	mixed_site
	advise --max-added-wait 2:00:00 mixed.swf
	json_holds '.advice | .recommended.uses_plugin and .plugin_gain_fraction >= 0.01 and
		.recommended.added_wait_seconds <= 7200 and .recommended.today_saving_fraction + 0.035 >=
		(.alternatives | map(select(.within_wait).today_saving_fraction) | max)'
	promised=$(jq .advice.recommended.mean_wait_seconds <<<"$output")
	jq --raw-output .advice.energy_conf <<<"$output" >>energy.conf
	site 'NodeName=DEFAULT CPUs=4' "$(jq --raw-output .advice.slurm_conf <<<"$output")" \
		SuspendProgram=/bin/true ResumeProgram=/bin/true 'PartitionName=all Nodes=ALL Default=YES'
	run -0 --separate-stderr senergy replay --json --slurm-conf site.conf mixed.swf
	json_holds ".policies.energy.mean_wait_seconds == $promised"
}

@test "the plugin comes with Weights that let it work, and with lines that refuse no job" {
	mixed_site
	sed -i '/^NodeName=b/s/$/ Weight=50/' site.conf
	advise --max-added-wait 2:00:00 mixed.swf
	json_holds '.advice.alternatives | map(select(.uses_plugin)) | length > 0 and all(.sets_weights)'
	[[ $(weights) == 'b[1-14]=1 a[1-12]=2' ]]
	json_holds '.advice.slurm_conf | split("\n") | map(select(test("^(Sched|JobSubmit)"))) ==
		["SchedulerType=sched/backfill", "JobSubmitPlugins=energy", "SchedulerParameters=sched_interval=-1"]'
}

@test "a site whose log has heterogeneous jobs keeps the scheduler that accepts them" {
	cd "$BATS_TEST_DIRNAME/slips/hetjobs"
	run -0 --separate-stderr senergy replay --advise --json -f energy.conf --slurm-conf slurm.conf jobs.psv
	json_holds '.advice.recommended.uses_plugin'
	json_holds '[.advice.slurm_conf | scan("SchedulerType=.*")] == ["SchedulerType=sched/backfill"]'
}

@test "no job is held for over 4 hours unless --max-delay allows it, whatever the file says" {
	mixed_site
	echo 'policy = { max_delay = "24:00:00"; patience = 50; };' >>energy.conf
	advise --max-added-wait unlimited mixed.swf
	json_holds '.policies.energy.longest_hold_seconds > 14400 and
		(.advice.alternatives | all(.longest_hold_seconds < 14401))'
	json_holds '.advice | .recommended.held_jobs > 0 and
		(.summary | test("holds [0-9.]+% of the jobs, the longest for .*\n95% of the jobs start within"))'
	advise --max-added-wait unlimited --max-delay 12:00:00 mixed.swf
	json_holds '.advice.alternatives | map(.longest_hold_seconds) | max | . > 14401 and . < 43201'
}

@test "a longer delay of a partition is cut too, and the advice says so" {
	mixed_site
	echo 'policy = { patience = 50; delays = ({ partition = "all"; max_delay = "2-0"; }); };' >>energy.conf
	sacct_log 'Partition|TimelimitRaw' "$(awk '{ print $2 "|" $4 "|cpu=" $5 "|all|" $9 / 60 }' mixed.swf)"
	advise --max-added-wait unlimited jobs.psv
	json_holds '.policies.energy.longest_hold_seconds > 14400 and
		(.advice.alternatives | all(.longest_hold_seconds < 14401))'
	json_holds '.advice.energy_conf | contains("cut each max_delay in its delays to at most \"04:00:00\"")'
}

@test "with estimated speeds it says what measured ones would add" {
	site 'NodeName=a,b,c CPUs=4' 'PartitionName=all Nodes=ALL'
	keys='speed = 1; estimated = "speed";'
	entries "a 900 9 $keys" "b 22 9 $keys" "c 20 9 $keys"
	# The last job could wait a little for b, but Slurm itself would give it only a or c.
	sacct_log 'Partition|TimelimitRaw' '0|90000|cpu=4|all|1500' '10|600|cpu=4|all|10' '100|80000|cpu=4|all|1400'
	advise jobs.psv
	json_holds '.advice | .measured_speeds_gain_fraction > 0.8 and
		(.summary | test("measured, it would save [0-9.]+ points"))'
	sed -i 's/estimated = "speed";//' energy.conf
	advise jobs.psv
	json_holds '.advice.measured_speeds_gain_fraction == null'
}

@test "a plugin that waits too long is tried with less patience" {
	mixed_site
	advise --max-added-wait unlimited mixed.swf
	wait=$(jq '.advice.alternatives | (map(select(.name == "Weights + power saving + plugin"))[0]
		.added_wait_seconds + map(select(.name == "Weights + power saving"))[0].added_wait_seconds) / 2 |
		floor' <<<"$output")
	advise --max-added-wait "0:$wait" mixed.swf
	json_holds '.advice.alternatives | any(.uses_plugin and .patience < 1)'
	json_holds ".advice.recommended.added_wait_seconds <= $wait"
}

@test "big-memory, GPU and cloud nodes come last, however efficient they are" {
	entries 'old[1-6] 400 50' 'new[1-2] 500 50' 'fat 100 50' 'gpu 90 50' 'cloud 60 50'
	site 'NodeName=old[1-6] CPUs=8 RealMemory=32000' 'NodeName=new[1-2] CPUs=32 RealMemory=128000' \
		'NodeName=fat CPUs=32 RealMemory=1000000 Weight=9' 'NodeName=gpu CPUs=32 RealMemory=32000 Gres=gpu:2 Weight=9' \
		'NodeName=cloud CPUs=32 RealMemory=32000 State=CLOUD Weight=9' 'PartitionName=all Nodes=ALL Default=YES'
	sed -i 's/^NodeName=new[^ ]*/& Weight=5/' site.conf
	sacct_log Partition '0|9000|cpu=8|all' '0|9000|cpu=8|all' '0|9000|cpu=8|all'
	advise jobs.psv
	[[ $(weights) == 'new[1-2]=1 old[1-6]=2 fat=3 gpu=4 cloud=5' ]]
	json_holds '.advice.scarce_nodes == "cloud,fat,gpu"'
	entries 'gpu 90 50'
	advise jobs.psv
	json_holds '.advice.scarce_nodes == ""'
}

@test "a rare amount of memory is scarce only if jobs need it" {
	entries 'n[1-12] 400 50' 'wide 500 50'
	site 'NodeName=n[1-12] CPUs=8 RealMemory=32000' 'NodeName=wide CPUs=64 RealMemory=256000' \
		'PartitionName=all Nodes=ALL Default=YES'
	sacct_log Partition '0|9000|cpu=8,node=1,mem=30G|all'
	advise jobs.psv
	json_holds '.advice.scarce_nodes == ""'
	sacct_log Partition '0|9000|cpu=8,node=1,mem=200G|all'
	advise jobs.psv
	json_holds '.advice.scarce_nodes == "wide"'
}

@test "it says what the site's own Weights cost" {
	two_nodes
	site 'NodeName=dear CPUs=4 Weight=1' 'NodeName=lean CPUs=4 Weight=9' 'PartitionName=all Nodes=ALL'
	sacct_log Partition '0|500|cpu=4|all'
	advise jobs.psv
	json_holds '.advice | (.own_weights_cost_fraction | near(360 / 520)) and
		(.summary | contains("own Weights cost 69.2% of today"))'
	sed -i 's/Weight=1$/Weight=10/' site.conf
	advise jobs.psv
	json_holds '.advice | .own_weights_cost_fraction == 0 and (.alternatives | all(.sets_weights | not)) and
		(.summary | contains("own Weights cost nothing"))'
}

@test "it says, class by class, whether it survives watts that are wrong by a quarter" {
	site 'NodeName=a,b CPUs=4' 'PartitionName=all Nodes=ALL'
	sacct_log Partition '0|500|cpu=4|all'
	entries 'a 400 0' 'b 100 0'
	advise jobs.psv
	json_holds '.advice.wrong_watts | .holds and
		(.classes[0].saving_fraction_if_less | near(2 / 3)) and (.classes[1].saving_fraction_if_more | near(0.6875))'
	entries 'a 110 0' 'b 100 0'
	advise jobs.psv
	json_holds '.advice | .recommended.sets_weights and (.wrong_watts | (.holds | not) and (.classes | all(.holds | not)))'
	json_holds '.advice.summary | contains("Measure a first: at a quarter less, \"change nothing\" is better")'
}

@test "with one kind of node in each partition it says so, and what using several would save" {
	entries 'old[1-2] 500 100' 'new[1-2] 200 100' 'quick 110 100' 'gpu 105 100'
	echo 'policy = { batch_window = "0"; };' >>energy.conf
	site 'NodeName=old[1-2] CPUs=4 Features=ib' 'NodeName=new[1-2],quick CPUs=4' 'NodeName=gpu CPUs=4 Gres=gpu:1' \
		'PartitionName=old Nodes=old[1-2]' 'PartitionName=new Nodes=new[1-2]' \
		'PartitionName=quick Nodes=quick MaxTime=1' 'PartitionName=gpu Nodes=gpu'
	sacct_log 'Partition|Constraints|TimelimitRaw' '0|500|cpu=4|old||10' '0|500|cpu=4|old|ib|10'
	advise jobs.psv
	json_holds '.advice.pooling | .bound_fraction == 1 and .pooled_fraction == 0.5 and .partitions == "old,new"
		and (.without_plugin.today_saving_fraction | near(300 / 1400))'
	json_holds '.advice | (.recommended | .switched_off == "new2" and (.sets_weights or .uses_plugin | not)) and
		(.summary | contains("no choice of nodes can help") and contains("any of the partitions old,new"))'
	echo 'PartitionName=old Nodes=old[1-2],new[1-2]' >>site.conf
	sacct_log Partition '0|500|cpu=4|old'
	advise jobs.psv
	json_holds '.advice.pooling | .bound_fraction == 0 and .partitions == null'
}

@test "no node is switched off for good where power saving does nearly as well" {
	site 'NodeName=n[1-8] CPUs=4' 'PartitionName=all Nodes=ALL'
	sacct_log Partition '0|200000|cpu=16|all'
	entries 'n[1-8] 300 100 sleep_watts = 10; wake_seconds = 60;'
	advise jobs.psv
	json_holds '.advice | .recommended.name == "power saving" and (.summary | contains("not worth giving up")) and
		(.alternatives | max_by(.today_saving_fraction).switched_off != "")'
	entries 'n[1-8] 300 100 sleep_watts = 90; wake_seconds = 60;'
	advise jobs.psv
	json_holds '.advice.recommended.switched_off == "n[6-8]"'
}

@test "no node is switched off that a job needs" {
	equal_nodes 8
	swf jobs.swf '0 60 28 60' '100000 60 1 60'
	run -0 --separate-stderr senergy replay --json --advise jobs.swf
	json_holds '.advice.alternatives | map(.switched_off) | unique == ["", "n8"]'
	json_holds '.advice.alternatives | any(.name == "1 node off") and all(.sets_weights | not)'
	json_holds '.lull_fraction > 0.99 and (.advice.summary | contains("Next to nothing runs"))'
}

@test "where the plugin adds under 1% the advice says so" {
	two_nodes
	swf jobs.swf '0 600 4 600' '600 600 4 600'
	run -0 senergy replay --advise jobs.swf
	contains "$output" 'with Slurm alone'
	contains "$output" 'The plugin is not worth installing here'
	contains "$output" $'It holds no job.\n95% of the jobs start within 0 s'
	contains "$output" $'NodeName=lean Weight=1\nNodeName=dear Weight=2'
	[[ $output != *Scheduler* && $output != *estimate* ]]
	refuses 2 'goes with --advise' replay --max-added-wait 5 jobs.swf
}

@test "the page leads with what to do, dates and a year's money, and ends with tables and lines" {
	entries 'a 1100 100' 'b 200 100'
	site 'NodeName=a,b CPUs=4' 'PartitionName=all Nodes=ALL'
	echo 'SuspendTime=60 SuspendProgram=/bin/true ResumeProgram=/bin/true SuspendExcNodes=a' | tr ' ' '\n' >>site.conf
	sacct_log Partition '0|172800|cpu=4|all'
	advise --price 0.25 --currency EUR --html page.html jobs.psv
	json_holds '.currency == "EUR" and (.advice.yearly_saving | [.energy_kwh, .cost] | map(round)) == [7013, 1753]'
	page=$(<page.html)
	[[ $page == *'<h1>Set node Weights, to save'*'1 January 2024 to 2 January 2024'*'<ol>'*'1,800 EUR'*'a year'*'<svg'* ]]
	[[ $page == *'The site as it is'*'52.8 kWh'*'As recommended'*'14.4 kWh'*'<table>'*'<pre>'*'Weight=1'* ]]
	run -1 grep -Ei 'as installed|Energy scheduler|\bnan\b|\binf\b' page.html
}

@test "every form of a replay says that it rests on estimates" {
	entries 'a 500 100 cpus = 4; estimated = "working_watts";' 'b 200 100 cpus = 4;'
	swf jobs.swf '0 600 4 600'
	for options in --advise --sweep; do
		run -0 senergy replay "$options" --html page.html jobs.swf
		contains "$output" 'This rests on estimates: the watts in energy.conf are guessed, not measured, for 1 of'
		contains "$(<page.html)" 'This rests on estimates'
		run -0 senergy replay "$options" --json jobs.swf
		json_holds '.estimated and .estimates == [{ names: "a", keys: ["working_watts"] }]'
	done
}
