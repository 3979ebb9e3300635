# senergy plan and rank with GPUs, on batches small enough to work out by hand.

load helpers

# gpu_nodes [KEYS]: two nodes of four GPUs, the first with the keys, and one with none.
gpu_nodes() {
	cat >energy.conf <<-EOF
		nodes = (
		  { names = "large"; working_watts = 2000; idle_watts = 400; cpus = 64; gpus = 4; ${1-} },
		  { names = "small"; working_watts = 900; idle_watts = 200; cpus = 16; gpus = 4; },
		  { names = "plain"; working_watts = 300; idle_watts = 0; cpus = 16; }
		);
	EOF
}

@test "a job with GPUs goes where they add the least, and every view shows them" {
	gpu_nodes
	lines_to jobs.csv id,seconds,cpus,gpus a,100,1,4 b,100,2,
	run -0 senergy plan --json jobs.csv
	json_holds '.placements[0] == {job: "a", nodes: ["small"], cpus: [1], gpus: [4], start: 0, end: 100}'
	json_holds '.placements[1].nodes == ["plain"] and .placements[1].gpus == [0]'
	json_holds '.energy_joules == 100 * (400 + 900 + 37.5) and .work_unit == "GPU" and .work_seconds == 400'
	run -0 senergy plan --html plan.html jobs.csv
	[[ ${lines[0]} == "JOB"*"CPUS  GPUS  NODES" && ${lines[1]} == "a "*" 1     4  small" ]]
	contains "$(<plan.html)" 'height:100.00%" title="a: 1 CPU and 4 GPUs from'
}

@test "gpu_watts and gpu_speed price and pace a job" {
	gpu_nodes 'gpu_watts = 320; gpu_speed = 4;'
	lines_to jobs.csv id,seconds,cpus,gpus a,400,2,2
	run -0 senergy plan --json jobs.csv
	json_holds '.working_set == ["large"] and .energy_joules == 100 * (200 + 400 + 640 + 10) and .gap == 0'
}

@test "GPUs count in all, and come with a CPU on each node unless cpus says more" {
	gpu_nodes
	lines_to jobs.csv id,seconds,gpus,nodes wide,100,7, two,100,2,2 slice,100,0.25,
	run -0 senergy plan --json jobs.csv
	json_holds '[.placements[] | [.cpus, .gpus]] == [[[1, 1], [4, 3]], [[1, 1], [1, 1]], [[1], [0.25]]]'
}

@test "--busy takes GPUs" {
	gpu_nodes
	lines_to jobs.csv id,seconds,gpus,nodelist a,100,3,small
	run -0 senergy plan --json --busy small:1:1=1:00 jobs.csv
	json_holds '.placements[0].start == 0'
	run -0 senergy plan --json --busy small:1:2=1:00 jobs.csv
	json_holds '.placements[0].start == 60'
	refuses 1 "plain would have 1 GPU busy, and energy.conf gives it 0" plan --busy plain:1:1=1 jobs.csv
	refuses 1 "NODES:CPUS:GPUS=TIME" plan --busy small:1:=1 jobs.csv
}

@test "divisible work with GPUs is poured over the nodes that have them" {
	gpu_nodes
	lines_to jobs.csv id,seconds,gpus a,100,4 b,100,4
	run -0 senergy plan --json --divisible jobs.csv
	json_holds '.working_set == ["small"] and .makespan_seconds == 200 and .energy_joules == 200 * 1300'
	echo c,100, >>jobs.csv
	refuses 1 "--divisible takes jobs that all have GPUs, or none" plan --divisible jobs.csv
}

@test "a request for GPUs that cannot be met is named" {
	lines_to jobs.csv id,seconds,gpus a,100,2
	run -1 senergy plan jobs.csv
	contains "$output" "job a fits nowhere: the cluster cannot give it 2 GPUs and 1 CPU; no node has gpus"
	lines_to jobs.csv id,seconds,gpus a,100,1.5
	refuses 1 "jobs.csv:2: gpus is 1.5; it must be a whole number, or below 1" plan jobs.csv
	lines_to jobs.csv id,seconds,gpus,nodes a,100,2,3
	refuses 1 "jobs.csv:2: gpus (2) is below nodes (3)" plan jobs.csv
}

@test "rank --per-gpu ranks the nodes that have GPUs" {
	refuses 1 "no entry of energy.conf has gpus" rank --per-gpu
	refuses 2 "not both" rank --per-gpu --per-cpu
	gpu_nodes
	run -0 senergy rank --per-gpu --json
	json_holds '.work_unit == "GPU" and [.precedence[] | [.node, .joules_per_work]] == [["small", 175], ["large", 400]]'
	gpu_nodes 'gpu_watts = 320; gpu_speed = 2;'
	run -0 senergy rank --per-gpu
	[[ ${lines[1]} == "1 "*"large "*" 4          2      160  works"* ]]
}
