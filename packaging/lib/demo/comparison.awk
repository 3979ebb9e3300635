# comparison.awk - the demo's closing table, from lines of "MAKESPAN JOULES TITLE"

{
	makespan[NR] = $1
	joules[NR] = $2
	title[NR] = substr($0, length($1 $2) + 3)
}

# The baseline is the second run: stock Slurm with Weights in efficiency order.
END {
	printf "\n%-26s %8s  %15s  %15s\n", "", "makespan", "modelled energy", "against Weights"
	for (i = 1; i <= NR; i++) {
		change = i == 2 ? "" : sprintf("%+.1f%%", 100 * (joules[i] / joules[2] - 1))
		printf "%-26s %6.1f s  %12.1f kJ  %15s\n", title[i], makespan[i], joules[i] / 1000, change
	}
	print "\nEnergy is modelled, not measured: each node's working watts while it ran a job, and its"
	print "idle watts otherwise, from the release of the batch to the end of the last job."
}
