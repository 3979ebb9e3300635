# senergy init from a slurm.conf, with no cluster.

load helpers

site() {
	mkdir site
	lines_to site/slurm.conf 'NodeName=DEFAULT CPUs=16' 'NodeName=old[1-4]' "$@" \
		'PartitionName=main Nodes=ALL Default=YES'
}

@test "--slurm-conf writes sizes and GPUs beside that file" {
	site 'nodename=g[1-2] cpus=64 gres=gpu:a100:3,gpu:3g.40gb:1,gpu:4g.40gb:1' 'NodeName=later State=FUTURE'
	run -0 senergy init --json --slurm-conf site/slurm.conf
	json_holds '.file == "site/energy.conf"
		and [.entries[] | [.names, .cpus, .gpus]] == [["g[1-2]", 64, 4], ["old[1-4]", 16, 0]]'
	sed -i 's/"FILL IN"/100/' site/energy.conf
	run -0 senergy rank --json --per-gpu -f site/energy.conf
	json_holds '[.precedence[].node] == ["g1", "g2"]'

	refuses 1 "site/energy.conf exists" init --slurm-conf site/slurm.conf
	refuses 1 "is the slurm.conf" init --slurm-conf site/slurm.conf --force -f site/slurm.conf
	refuses 1 "absent.conf" init --slurm-conf absent.conf -f -
}

@test "a node that is off, stuck or wild does not sway the watts" {
	site
	for dirt in old3,0,0 old3,16,0.0 old3,0,n/a 'old3,0,' old3,0,4294967294 old3,8,-3 old3,0,5000 old1,0,232; do
		lines_to readings.csv node,busy_cpus,watts old1,0,50 old2,0,52 old4,16,230 old1,16,232 "$dirt"
		run -0 senergy init --json --force --slurm-conf site/slurm.conf --readings readings.csv
		json_holds '.entries[0] | [.idle_watts, .working_watts, .readings, (.left_out | add)] == [51, 231, 4, 1]'
	done
	echo old3,0,0 >>readings.csv
	run -0 senergy init -f - --slurm-conf site/slurm.conf --readings readings.csv
	contains "$output" "fitted to 4 readings, with an RMS error of 1.0 W; left out 1 at 0 W, 1 stale."
}

@test "readings with busy_gpus give gpu_watts" {
	site 'NodeName=g1 CPUs=64 Gres=gpu:4'
	lines_to readings.csv node,busy_cpus,busy_gpus,watts g1,0,0,400 g1,64,0,720 g1,2,2,1050 g1,64,4,2000
	run -0 senergy init -f - --slurm-conf site/slurm.conf --readings readings.csv
	[[ $output == *"working_watts = 2000;"*"idle_watts = 400;"*"gpus = 4;"*" gpu_watts = 320;"* ]]
}
