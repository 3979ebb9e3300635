#!/usr/bin/env bats
# senergy replay: job logs as sites really have them.

load helpers

HEADER='JobID|User|Submit|Start|End|Elapsed|Timelimit|NCPUS|NNodes|State|JobName'
TIMES='2024-05-01T10:00:00|2024-05-01T10:00:05|2024-05-01T11:00:05|01:00:00'
FIRST="1|ann|$TIMES|02:00:00|2|2|COMPLETED"
SECOND='2|bob|2024-05-01T10:10:00|2024-05-01T10:10:00|2024-05-02T10:10:30|1-00:00:30|UNLIMITED|1|1|CANCELLED by 7'
SWF=('1 0 5 3600 2 -1 -1 2 7200 -1 1 1 1 -1 -1 -1 -1 -1' '2 600 0 86430 -1 -1 -1 1 -1 -1 5 2 1 -1 -1 -1 -1 -1')

# same_jobs [OPTION]... FILE: the replay is that of the two jobs above, with nothing to warn of.
same_jobs() {
	lines_to plain.psv "$HEADER" "$FIRST|a" "$SECOND|b"
	run -0 --separate-stderr senergy replay --json "$@"
	json_holds ".jobs == 2 and .policies == $(senergy replay --json plain.psv | jq .policies)"
	[[ -z ${stderr-} ]]
}

@test "the format is told by content, gzipped or not, from a file or a pipe" {
	lines_to log.psv '; Version: 2.2' '' "${SWF[1]}" "  ${SWF[0]// /$'\t'}"
	same_jobs log.psv
	gzip <plain.psv >log.swf
	same_jobs log.swf
	same_jobs - < <(gzip <log.psv)
}

@test "encodings, line ends, a title and a trailing separator change nothing" {
	lines_to jobs '$ sacct -p' "$HEADER|" "$FIRST|a|" '' "$HEADER|" "$SECOND|b|"
	same_jobs jobs
	sed 's/$/\r/' jobs | iconv -t UTF-16 | gzip >windows
	same_jobs windows
}

@test "columns come in any order and under any of their names" {
	lines_to jobs 'alloctres|TimelimitRaw|UID|ElapsedRaw|Submit' \
		'cpu=2,mem=1G,node=2|120|1|3600|1714557600' 'node=1,cpu=1|Partition_Limit|2|86430|1714558200'
	same_jobs jobs
	cut -d'|' -f1-5,7- plain.psv >no-elapsed
	same_jobs no-elapsed
}

@test "a dump with no header needs --columns" {
	lines_to jobs "$FIRST|a" "$SECOND|b"
	refuses 1 'jobs: sacct output with no header; name its columns with --columns' replay jobs
	same_jobs --columns "${HEADER//|/,}" jobs
	refuses 1 '--columns: the column Submit is missing' replay --columns JobID,Elapsed,NCPUS jobs
}

@test "free text may hold pipes and newlines, in any column" {
	lines_to last "$HEADER" "$FIRST|a|b|3" 'and on' "$SECOND|" 'x|y'
	same_jobs last
	lines_to middle "Comment|${HEADER%|*}|WorkDir|Partition" 'two' "lines|$FIRST|/a|b" '' 'c|main' \
		"7|8|$SECOND|/|main"
	same_jobs middle
}

@test "skipped rows are counted by cause, and the first malformed one is named" {
	lines_to jobs "$HEADER" "$FIRST|a" "1.batch||$TIMES||2|2|COMPLETED|batch" \
		'3|ann|2024-05-01T10:00:00|None|2024-05-01T10:01:00|00:00:00|01:00:00|1|1|CANCELLED by 0|c' \
		'4_[1-9]|ann|2024-05-01T10:00:00|Unknown|Unknown|00:00:00|01:00:00|1|1|PENDING|d' \
		'5|ann|2024-05-01T10:00:00|2024-05-01T10:00:00|Unknown|00:10:00|01:00:00|1|1|RUNNING|e' \
		"6|ann|$TIMES|02:00:00|1.5K|1.5K|COMPLETED|f" "7|ann|$TIMES|02:00:00|many|1|FAILED|g"
	run -0 --separate-stderr senergy replay --json jobs
	json_holds '.jobs == 1 and (.skipped | with_entries(select(.value > 0))) ==
		{ job_step: 1, no_run_time: 2, unfinished: 1, too_large: 1, malformed: 1 }'
	contains "${stderr-}" 'jobs:8: NCPUS is not a count: "many"'
}

@test "1.5K CPUs are 1536" {
	lines_to energy.conf 'nodes = ( { names = "n"; cpus = 3072; working_watts = 2; idle_watts = 1; } );'
	lines_to jobs 'Submit|Elapsed|NCPUS' '0|10:00|1.5K'
	run -0 senergy replay --json jobs
	json_holds '.policies.stock.classes[0].busy_fraction * .horizon_seconds | near(300)'
}

@test "a job from larger nodes is reshaped, with a warning" {
	lines_to jobs 'Submit|Elapsed|NCPUS|NNodes' '0|10:00|128|2'
	run -0 --separate-stderr senergy replay --json jobs
	json_holds '.reshaped_jobs == 1 and .policies.stock.classes[0].busy_fraction > 0.49'
	contains "${stderr-}" 'reshaped 1 job'
}

@test "what cannot be replayed is refused with its cause" {
	lines_to jobs 'JobID|Submit|NCPUS' '1|0|1'
	refuses 1 'jobs:1: the column Elapsed (or Start and End) is missing' replay jobs
	lines_to jobs '; a comment' '1 0 5 3600'
	refuses 1 'jobs:2: fewer than the 18 fields' replay jobs
	lines_to jobs "${SWF[0]/3600/nan}" "${SWF[0]/3600/1e300}"
	refuses 1 'jobs:1: a field is not a number' replay jobs
	lines_to jobs 'Dear admin,'
	refuses 1 'neither Standard Workload Format nor' replay jobs
	printf '%s\n' "${SWF[@]}" | gzip | head -c 30 >cut.gz
	refuses 1 'damaged or cut short' replay cut.gz
	refuses 1 'it is empty' replay /dev/null
	refuses 1 'a NUL byte' replay /dev/zero
	refuses 1 'Is a directory' replay .
	refuses 1 'cannot open nowhere' replay nowhere
	refuses 2 'not negative' replay --suspend-after -1 jobs
}

@test "a real site's sacct dump is read whole" {
	needs_shared data/sacct/xdmod_phillips.psv
	columns=jobid,jobidraw,cluster,partition,qos,account,group,gid,user,uid,submit,eligible,start
	columns+=,end,elapsed,exitcode,state,nnodes,ncpus,reqcpus,reqmem,reqtres,alloctres,timelimit
	run -0 --separate-stderr senergy replay --json --columns "$columns,nodelist,jobname" \
		"$SHARED_DIR/data/sacct/xdmod_phillips.psv"
	json_holds '.jobs + .skipped.no_run_time == 4285 and .jobs > 4000'
}
