#!/usr/bin/env bats
# senergy replay --since: how it runs sacct, and what it says when that goes wrong. A script stands
# in for sacct here; tests/cluster/senergy/sacct.bats has the real one.

load helpers

# sacct_does LINE...: also describes a site, so that no cluster is needed.
sacct_does() {
	mkdir -p bin
	lines_to bin/sacct '#!/bin/sh' "$@"
	chmod +x bin/sacct
	PATH=$PWD/bin:$PATH
	lines_to slurm.conf 'NodeName=old[1-4],mid[1-2],new[1-2]' 'PartitionName=main Nodes=ALL Default=YES'
	SINCE=(replay --slurm-conf slurm.conf --since 1day)
}

# rows USER...: a job of each user from an hour ago, and one from before the period.
rows() {
	local user
	echo 'JobID|User|Submit|Elapsed|NCPUS'
	for user; do
		echo "1|$user|$((EPOCHSECONDS - 3600))|00:10:00|1"
	done
	echo "2|$1|$((EPOCHSECONDS - 200000))|2-00:00:00|1"
}

@test "sacct is asked for everyone's jobs, whatever the user's settings" {
	rows ann bob >dump
	sacct_does 'echo "$@" >arguments' 'env >variables' 'cat dump'
	TZ=UTC SACCT_FORMAT=JobName SLURM_TIME_FORMAT=relative \
		run -0 --separate-stderr senergy "${SINCE[@]/1day/2024-05-03}" --json
	json_holds '.jobs == 3'
	contains "$(<arguments)" '--allusers --allocations'
	contains "$(<arguments)" '--starttime=2024-05-03T00:00:00'
	[[ $(grep -E '^(SACCT_|SLURM_TIME)' variables) == 'SLURM_TIME_FORMAT=%s' ]]

	run -0 --separate-stderr senergy "${SINCE[@]}" --json
	json_holds '.jobs == 2 and .skipped.outside_period == 1'
	[[ ${stderr-} != *'own jobs'* ]]
}

@test "seeing only one's own jobs gets a warning" {
	rows "$(id -un)" >dump
	sacct_does 'cat dump'
	run -0 --separate-stderr senergy "${SINCE[@]}"
	contains "${stderr-}" 'sacct shows only your own jobs'
}

@test "a sacct that is missing or fails is explained, and a part of its output is not used" {
	rows ann bob >dump
	sacct_does 'cat dump' 'echo "sacct: error: Connection refused" >&2' 'exit 1'
	refuses 1 'sacct failed with status 1: sacct: error: Connection refused' "${SINCE[@]}"
	sacct_does 'cat dump' 'kill -KILL $$'
	refuses 1 'sacct was ended by a signal' "${SINCE[@]}"
	sacct_does 'head -n 1 dump'
	refuses 1 "sacct's output has no job to replay" "${SINCE[@]}"
	run -1 env PATH=/nowhere "$BUILD_DIR/senergy" "${SINCE[@]}"
	contains "$output" 'sacct is not on PATH'
}

@test "a period needs its unit, and goes with no file" {
	refuses 2 '--since is "90"; give a time ago, such as 90days' replay --since 90
	refuses 2 'takes no file; cut one with --from' replay --since 90days log
	refuses 2 'keep one' replay --since 90days --from 2024-05-03
}
