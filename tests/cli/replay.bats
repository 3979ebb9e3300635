#!/usr/bin/env bats
# senergy replay: its figures against sums done by hand, and its reports.

load replay_helpers

@test "each policy pays for its nodes' work, and for idling to the common horizon" {
	two_nodes 'speed = 2;'
	swf jobs.swf '500 1000 2 2000'
	run -0 senergy replay --json jobs.swf
	json_holds '.jobs == 1 and .horizon_seconds == 1000'
	json_holds '.policies.stock.energy_joules | near(120 * 1000 + 200 * 1000)'
	json_holds '.policies.weights.energy_joules | near(120 * 1000 + 20 * 500)'
	json_holds '.policies.energy | .energy_joules == 130000 and .classes[1].busy_fraction == 0.25'
}

@test "a job on several nodes runs at the pace of the slowest" {
	two_nodes 'speed = 2;'
	swf jobs.swf '0 1000 5 2000'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.weights.energy_joules | near((120 + 40 + 100) * 1000)'
}

@test "a long job waits for the cheap node, unless --max-delay forbids it" {
	two_nodes
	swf jobs.swf '0 600 4 600' '100 20000 3 20000'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.energy | .mean_wait_seconds == 250 and .max_wait_seconds == 500'
	json_holds '.policies.energy.energy_joules | near(120 * 20600 + 40 * 600 + 30 * 20000)'
	json_holds '.policies.weights.energy_joules | near(120 * 20600 + 40 * 600 + 300 * 20000)'
	run -0 senergy replay --json --max-delay 0 jobs.swf
	json_holds '.policies | .energy.energy_joules == .weights.energy_joules'
}

@test "a hold is reported, and too little patience ends it" {
	two_nodes
	swf jobs.swf '0 600 4 600' '100 20000 3 20000'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.energy | .held_fraction == 0.5 and .longest_hold_seconds == 500'
	json_holds '.policies.weights.held_jobs == 0'
	run -0 senergy replay --json --patience 0.0001 jobs.swf
	json_holds '.patience == 0.0001 and .policies.energy.held_jobs == 0'
	refuses 2 'above 0' replay --patience 0 jobs.swf
}

@test "delays follow the log's partition, QOS and account" {
	two_nodes '' 'max_delay = "0"; delays = ( { partition = "debug"; max_delay = "0"; },
		{ qos = "green"; max_delay = "4:00:00"; }, { account = "lab"; max_delay = "4:00:00"; } );'
	for case in 'main|green|x=1' 'main|normal|lab=1' 'debug|green|lab=0' 'main|normal|x=0'; do
		sacct_log 'TimelimitRaw|Partition|QOS|Account' '0|600|cpu=4|10|main|normal|x' \
			"100|18000|cpu=3|300|${case%=*}"
		run -0 senergy replay --json jobs.psv
		json_holds ".policies.energy.held_jobs == ${case#*=}"
	done
}

@test "no job is held outside the policy's partitions" {
	two_nodes '' 'partitions = "green";'
	for case in main=0 green=1; do
		sacct_log 'TimelimitRaw|Partition' '0|600|cpu=4|10|main' "100|18000|cpu=3|300|${case%=*}"
		run -0 senergy replay --json jobs.psv
		json_holds ".policies.energy.held_jobs == ${case#*=}"
	done
}

# site DEAR_SETTINGS LEAN_SETTINGS: a slurm.conf for two_nodes.
site() {
	lines_to slurm.conf SelectType=select/cons_tres "NodeName=dear CPUs=4 $1" "NodeName=lean CPUs=4 $2" \
		'PartitionName=all Nodes=dear,lean Default=YES'
}

@test "the plugin gives a job with a limit no slower node than the site would, where Weights may" {
	two_nodes 'speed = 0.4;'
	site '' ''
	swf jobs.swf '0 3000 4 3600'
	run -0 --separate-stderr senergy replay --json --slurm-conf slurm.conf jobs.swf
	json_holds '.policies | .weights.overrun_jobs == 1 and .energy.overrun_jobs == 0'
	swf jobs.swf '0 3000 4 -1'
	run -0 --separate-stderr senergy replay --json --slurm-conf slurm.conf jobs.swf
	json_holds '.policies | .energy.energy_joules == .weights.energy_joules'
}

@test "nor does it trust a speed that is only estimated" {
	site '' ''
	swf jobs.swf '0 3000 4 3600'
	for case in 'speed = 2;=0' 'speed = 2; estimated = "speed";=1'; do
		two_nodes "${case%=*}"
		run -0 --separate-stderr senergy replay --json --slurm-conf slurm.conf jobs.swf
		json_holds ".policies.energy.classes[0].busy_fraction == ${case##*=}"
	done
}

@test "a job that ran past its limit in the log borrows no room that it would keep too long" {
	two_nodes
	swf jobs.swf '0 90000 4 90000' '10 80000 4 80000' '20 20000 1 60'
	run -0 --separate-stderr senergy replay --json jobs.swf
	json_holds '.policies.energy | .held_jobs >= 1 and .longest_hold_seconds <= 4 * 3600'
}

@test "the site's Weights win over the watts" {
	two_nodes
	site '' Weight=1000
	swf jobs.swf '0 3000 4 3600'
	run -0 --separate-stderr senergy replay --json --slurm-conf slurm.conf jobs.swf
	json_holds '.policies | .energy.energy_joules == .site.energy_joules and
		.energy.energy_joules > .weights.energy_joules'
}

@test "a logged run time is that of the job's own nodes" {
	two_nodes 'speed = 1.5;'
	for case in lean=54000 dear=36000 dear,lean=36000; do
		sacct_log NodeList "0|54000|cpu=4|${case%=*}"
		run -0 senergy replay --json jobs.psv
		json_holds ".horizon_seconds * 4 * .policies.weights.classes[1].busy_fraction | near(4 * ${case#*=})"
	done
	sacct_log NodeList '0|54000|cpu=4|retired'
	run -0 --separate-stderr senergy replay jobs.psv
	contains "${stderr-}" 'took 1 job to have run at speed 1'
}

@test "Weights use a dear node that is awake, where the plugin wakes a cheap one if it may wait" {
	two_nodes 'wake_seconds = 50;'
	swf jobs.swf '0 100 4 100' '0 20000 2 20000' '1000 10000 2 10000'
	run -0 senergy replay --json --suspend-after 200 --patience 0.0001 jobs.swf
	json_holds '.policies | .weights.classes[1].wakes == 0 and .energy.classes[1].wakes == 1'
	run -0 senergy replay --json --suspend-after 200 --max-delay 0:50 jobs.swf
	json_holds '.policies.energy | .classes[1].wakes == 0 and .max_wait_seconds == 0'
}

gpu_nodes() {
	cat >energy.conf <<-EOF
		nodes = (
		  { names = "big"; cpus = 64; gpus = 4; working_watts = 2000; idle_watts = 400; ${1-} },
		  { names = "small"; cpus = 16; gpus = 4; working_watts = 900; idle_watts = 200; }
		);
		policy = { batch_window = "0"; };
	EOF
}

@test "a job adds the larger of its shares of a node's CPUs and GPUs" {
	gpu_nodes
	sacct_log '' '0|1000|cpu=1,node=1,gres/gpu=4,gres/gpu:a100=4'
	run -0 senergy replay --json jobs.psv
	json_holds '.policies | map_values(.energy_joules / 1000) ==
		{ stock: (2000 + 200), weights: (400 + 900), energy: (400 + 900) }'
	json_holds '.policies.energy.classes[1] | .gpu_busy_fraction == 1 and .busy_fraction == 1 / 16'
	run -0 senergy replay jobs.psv
	contains "$output" 'GPUs busy'
}

@test "a node never draws more than its working watts" {
	gpu_nodes
	sacct_log '' '0|1000|cpu=1,node=1,gres/gpu=4' '0|1000|cpu=60,node=1'
	run -0 senergy replay --json jobs.psv
	json_holds '.policies.stock.classes[0].energy_joules == 2000 * 1000'
}

@test "gpu_watts and gpu_speed price and pace a job that has GPUs" {
	gpu_nodes 'gpu_watts = 320; gpu_speed = 4;'
	sacct_log '' '0|4000|cpu=2,node=1,gres/gpu=2'
	run -0 senergy replay --json jobs.psv
	json_holds '.horizon_seconds == 1000 and
		(.policies | all(.classes[0].energy_joules == (400 + 640 + 10) * 1000))'
}

@test "a job waits for GPUs, is spread over smaller nodes, or is counted" {
	gpu_nodes
	sacct_log '' '0|100|cpu=2,node=1,gres/gpu=8' '0|100|cpu=1,node=1,gres/gpu=1' \
		'0|100|cpu=9,node=1,gres/gpu=9'
	run -0 --separate-stderr senergy replay --json jobs.psv
	json_holds '.reshaped_jobs == 1 and .skipped.too_many_gpus == 1 and
		.policies.weights.max_wait_seconds == 100'
	two_nodes
	sacct_log '' '0|100|cpu=2,node=1,gres/gpu=8'
	run -0 --separate-stderr senergy replay --json jobs.psv
	json_holds '.jobs == 1 and .gpus_ignored_jobs == 1'
	contains "${stderr-}" 'ignored the GPUs of 1 job'
}

@test "the baselines backfill by time limits, not by true run times" {
	two_nodes
	swf jobs.swf '0 100 6 100' '1 10 8 10' '2 10 2 500' '3 50 2 50'
	run -0 senergy replay --json jobs.swf
	json_holds '[.policies.stock, .policies.weights] | all(.mean_wait_seconds == (99 + 108) / 4
		and .p95_wait_seconds == 108 and (.mean_bounded_slowdown | near((2 + 10.9 + 11.8) / 4)))'
}

@test "--suspend-after counts sleeping, waking and the wait for it" {
	two_nodes 'wake_seconds = 50;'
	swf jobs.swf '0 100 4 100' '1000 10000 4 10000'
	run -0 senergy replay --json --suspend-after 200 jobs.swf
	json_holds '.horizon_seconds == 11050 and .policies.energy.max_wait_seconds == 50'
	json_holds '.policies.weights.classes | .[0].energy_joules == 100 * 200 + 10 * 10850 and
		.[1].energy_joules == 60 * (100 + 50 + 10000) + 20 * 200 + 2 * 700 and .[1].wakes == 1'
}

@test "money and CO2 appear only where a price or an intensity is given" {
	two_nodes
	swf jobs.swf '0 22500 4 30000'
	run -0 senergy replay --json --price 0.25 --co2 400 jobs.swf
	json_holds '.policies.energy | .energy_kwh == 1 and .cost == 0.25 and .co2_kg == 0.4'
	run -0 senergy replay --json jobs.swf
	json_holds '.policies.energy | has("cost") or has("co2_kg") | not'
}

@test "on equal nodes the plugin waits exactly as Slurm does" {
	equal_nodes 14
	mixed_trace
	run -0 senergy replay --json mixed.swf
	json_holds '.policies | .weights.mean_wait_seconds > 600 and .energy == .weights'
}

@test "--sweep shows that waiting buys energy, the same on every run" {
	mixed_nodes
	mixed_trace
	run -0 senergy replay --json --sweep mixed.swf
	json_holds '.sweep | .[0].max_delay_seconds == 0 and .[-1].energy_joules < 0.9 * .[0].energy_joules
		and .[-1].mean_wait_seconds > .[0].mean_wait_seconds'
	json_holds '.sweep[4].energy_joules == .policies.energy.energy_joules'
	[[ $output == "$(senergy replay --json --sweep mixed.swf)" ]]
}

@test "the table calls energy modelled, and keeps progress off a pipe" {
	two_nodes
	swf jobs.swf '0 600 4 600' '100 20000 3 20000' '200 0 1 60'
	run -0 --separate-stderr senergy replay jobs.swf
	contains "$output" 'Against weights, energy uses 63.6% less (modelled)'
	contains "$output" 'no run time: 1'
	[[ -z ${stderr-} ]]
}

@test "a terminal is shown progress" {
	swf jobs.swf '0 600 4 600'
	run -0 script --quiet --return --command 'senergy replay jobs.swf' /dev/null
	contains "$output" 'replay 3 of 3, 100%'
}

@test "--html writes one page, in which a file's name stays text" {
	swf '<img src=x>.swf' '0 600 4 600'
	run -0 senergy replay --sweep --price 0.2 --html report.html '<img src=x>.swf'
	contains "$(<report.html)" 'img src=x'
	contains "$(<report.html)" 'What waiting buys'
	run -1 grep -Ei '<(img|script|link)|https?:|\bnan\b|\binf\b' report.html
	refuses 2 'would overwrite' replay --html energy.conf '<img src=x>.swf'
}

# bats test_tags=full
@test "three public logs save what the docs say, for as little waiting" {
	needs_shared data/traces/KTH-SP2-1996-2.1-cln.swf.gz
	while read -r saving minutes options; do
		for name in KTH-SP2 CTC-SP2 HPC2N; do
			# shellcheck disable=SC2086 # the options are several words
			senergy replay --json $options -f "$SHARED_DIR"/data/{clusters/"$name".conf,traces/"$name"-*}
		done >replays.json
		run -0 jq --slurp 'map(.policies)' replays.json
		json_holds "map(.energy.energy_joules / .weights.energy_joules | log) | add / 3 | exp <= 1 - $saving"
		json_holds "map(.energy.mean_wait_seconds - .weights.mean_wait_seconds) | add / 3 <= 60 * $minutes"
		json_holds 'all(.weights.energy_joules < .stock.energy_joules)'
	done <<-EOF
		0.06 6
		0.14 6 --suspend-after=600
		0.21 10 --suspend-after=600 --max-delay=24:00:00
	EOF
}

# bats test_tags=full
@test "a public log of GPU jobs uses what it would with each GPU written as a CPU" {
	needs_shared data/gpu/Philly.psv.gz
	run -0 senergy replay --json -f "$SHARED_DIR"/data/gpu/Philly.{conf,psv.gz}
	json_holds '.jobs == 36772 and (.policies.weights.energy_kwh / 141559 - 1 | fabs) <= 0.03'
	json_holds '.policies.energy.saving_fraction >= 0.035'
	run -0 senergy replay --json -f "$SHARED_DIR"/data/gpu/Philly.{conf,psv.gz} \
		--suspend-after 600 --max-delay 24:00:00
	json_holds '.policies.energy.saving_fraction >= 0.10'
}
