# run.awk - chart one run of the demo, and model its energy
#
# Reads the nodes (name, working watts, idle watts, speed), then the jobs observed (id, node,
# start, end). Time counts from "released". The last line printed is "MAKESPAN JOULES".

NR == FNR {
	name[++nodes] = $1
	extra_watts[$1] = $2 - $3
	idle_watts += $3
	next
}

{
	start = $3 - released
	end = $4 - released
	jobs[$2]++
	busy_seconds[$2] += end - start
	working_joules += extra_watts[$2] * (end - start)
	if (end > makespan)
		makespan = end
	for (second = int(start + 0.5); second < int(end + 0.5); second++)
		letter[$2, second] = substr("ABCDEFGHIJKLMNOPQRSTUVWXYZ", ($1 - 1) % 26 + 1, 1)
}

function chart(node,    second, text) {
	for (second = 0; second < int(makespan + 0.5); second++)
		text = text ((node, second) in letter ? letter[node, second] : ".")
	return text
}

END {
	joules = working_joules + idle_watts * makespan
	printf "  %-8s %4s %6s  %s\n", "node", "jobs", "busy", "each second"
	for (i = 1; i <= nodes; i++) {
		node = name[i]
		printf "  %-8s %4d %4.0f s  %s\n", node, jobs[node], busy_seconds[node], chart(node)
	}
	printf "  makespan %.1f s, modelled energy %.1f kJ\n", makespan, joules / 1000
	print makespan, joules
}
