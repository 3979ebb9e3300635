#!/usr/bin/env bats
# Association and QOS limits, with real slurmdbd and MariaDB.

load ../helpers/energy

ME=$(id -un)

start_accounted() {
	CPUS=4 start_four --accounting AccountingStorageEnforce=associations,limits,qos \
		SchedulerParameters=sched_interval=-1,bf_interval=-1
	sacctmgr -i add account capped,free
	sacctmgr -i add qos single MaxJobsPerUser=1
	sacctmgr -i add user "$ME" Account=capped,free QOS=normal,single
	wait_until sbatch --test-only --account=free --qos=single --wrap=true
}

running_count() {
	squeue --noheader --array --states=RUNNING "$@" | wc -l
}

@test "limits hold, and a capped user's jobs take no room from others" {
	start_accounted
	sacctmgr -i modify account capped set GrpTRES=cpu=2
	wait_until eval "scontrol show assoc_mgr accounts=capped | grep -q 'GrpTRES=cpu=2'"
	capped=$(lasting --hold --account=capped --array=1-20)
	single=$(lasting --hold --account=free --qos=single --array=1-3)
	free=$(lasting --hold --account=free --array=1-5)
	scontrol release "$capped,$single,$free"

	runs_on 'lean[12]' "$free"
	wait_until reason_is AssocGrpCpuLimit "${capped}_3"
	wait_until reason_is QOSMaxJobsPerUserLimit "${single}_2"
	assert_equal "$(running_count --account=capped) $(running_count --qos=single)" '2 1'
	node_is idle 'dear[1-2]'

	scancel "${single}_1"
	wait_until job_is RUNNING "${single}_2"
	scancel "$free"
	sacctmgr -i modify account capped set GrpTRES=cpu=3
	wait_until job_is RUNNING "${capped}_3"
	assert_equal "$(running_count --account=capped)" 3
}

@test "a job whose QOS is taken away does not start, and sacct records those that do" {
	start_accounted
	job=$(brief --hold --account=free --qos=single)
	sacctmgr -i modify user "$ME" set QOS=normal
	wait_until not sbatch --test-only --account=free --qos=single --wrap=true
	scontrol release "$job"
	other=$(brief --account=free)
	completes_on 'lean[12]' "$other"
	not job_is COMPLETED "$job"
	wait_until eval "[[ \$(sacct -nXP -j $other -o State,NodeList) == 'COMPLETED|lean'[12] ]]"
}

@test "limits that depend on the nodes chosen" {
	start_accounted
	sacctmgr -i modify qos single set MaxJobsPerUser=-1 MaxTRESPerUser=node=1
	sacctmgr -i modify account capped set GrpTRES=cpu=6
	wait_until eval "scontrol show assoc_mgr accounts=capped | grep -q 'GrpTRES=cpu=6'"
	# One CPU is asked for, and a node of four is taken.
	capped=$(lasting --account=capped --exclusive --array=1-20)
	wait_until reason_is AssocGrpCpuLimit "${capped}_2"
	# Each further job fits on the one node that is allowed.
	for _ in 1 2 3; do
		runs_on 'lean[12]' "$(lasting --account=free --qos=single)"
	done
	assert_equal "$(running_count --account=capped)" 1
}

@test "a later job does not use up the limit that a held job counts on; a QOS has its own delay" {
	two_classes 'delays = ( { qos = "single"; account = "capped"; max_delay = "0"; } );'
	start_accounted
	runs_on 'lean[12]' "$(lasting --exclusive --account=free)" "$(lasting --exclusive --account=free)"
	HELD=$(submit --time=600 "$(runtime 18000)" --account=free --qos=single 'sleep 600')
	wait_until is_held "$HELD"
	runs_on 'dear[12]' "$(lasting --account=free --comment=energy:delay=0)"
	wait_until is_held "$HELD"
	later=$(lasting --account=capped --qos=single)
	runs_on 'dear[12]' "$HELD"
	wait_until reason_is QOSMaxJobsPerUserLimit "$later"
}

@test "nor does salloc, in a partition of other nodes" {
	start_accounted
	scontrol create PartitionName=near Nodes='dear1,lean[1-2]'
	scontrol create PartitionName=far Nodes=dear2
	occupy lean1 --account=free
	occupy lean2 --account=free
	HELD=$(long --partition=near --account=free --qos=single)
	wait_until is_held "$HELD"
	salloc --quiet --no-shell --job-name=later --partition=far --account=free --qos=single 3>&- &
	runs_on dear1 "$HELD"
	scancel --name=later
	wait $! || true
}

@test "nor does a later job that could be held too" {
	start_accounted
	occupy lean1 --account=free
	occupy lean2 --account=free
	HELD=$(long --account=free --qos=single)
	wait_until is_held "$HELD"
	later=$(long --account=free --qos=single)
	wait_until not reason_is None "$later"
	end_delay "$later"
	runs_on 'dear[12]' "$HELD"
	wait_until reason_is QOSMaxJobsPerUserLimit "$later"
}

@test "a batch that a limit lets run one job at a time takes no heavy node" {
	start_accounted
	scontrol update 'NodeName=lean[1-2]' Weight=1000
	completes_on 'dear[12]' "$(submit --account=free --qos=single --exclusive --array=1-4 --time=5 "$(runtime 1)" true)"
}
