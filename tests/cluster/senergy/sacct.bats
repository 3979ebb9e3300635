#!/usr/bin/env bats
# senergy replay reads real sacct, with real slurmdbd and MariaDB.
# bats file_tags=full

load ../helpers/senergy

has_ended_jobs() {
	[[ $(sacct --starttime=now-1hour --allocations --noheader --parsable2 --format=State | grep -c COMPLETED) == "$1" ]]
}

@test "--since, a dump with steps and --json all give the same replay" {
	energy_conf <<<'nodes = ( { names = "n[1-2]"; working_watts = 200; idle_watts = 50; } );'
	start_cluster --accounting 'NodeName=n1 CPUs=4 RealMemory=4000 Features=old' \
		'NodeName=n2 CPUs=4 RealMemory=4000 Features=new Gres=gpu:a100:2' \
		SelectTypeParameters=CR_CPU_Memory AccountingStorageTRES=gres/gpu,gres/gpu:a100
	submit --job-name='a|b' --constraint='old|new' --mem=3000 --time=5 'srun sleep 2'
	submit --gres=gpu:a100:1 --mem-per-cpu=1500 --cpus-per-task=2 'sleep 2'
	submit --array=1-2 --mem=100 'sleep 2'
	wait_until has_ended_jobs 4

	facts='{ jobs, malformed: .skipped.malformed, policies }'
	expected=$(SLURM_TIME_FORMAT=relative SACCT_FORMAT=JobName answer "$facts" replay --since 1hour)
	assert_equal "$(jq -c '[.jobs, .malformed]' <<<"$expected")" '[4,0]'

	sacct --starttime=now-1hour --parsable --format=ALL >all.psv
	assert_equal "$(answer "$facts" replay --slurm-conf "$SLURM_CONF" all.psv)" "$expected"
	sacct --starttime=now-1hour --json >jobs.json || skip 'this Slurm was built without JSON'
	assert_equal "$(answer "$facts" replay --slurm-conf "$SLURM_CONF" jobs.json)" "$expected"
}

@test "a cluster without accounting is told what it lacks" {
	energy_conf <<<'nodes = ( { names = "n1"; working_watts = 200; idle_watts = 50; } );'
	start_cluster --slurmd none NodeName=n1
	run -1 senergy replay --since 1hour
	[[ $output == *'keeps no job history'* ]]
}
