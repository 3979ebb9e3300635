/* batch_summary.c - a batch's energy and length, estimated from its verdicts */

#include "core/online/policy/batch_summary.h"

#include <math.h>

/* The sums over a set of nodes. */
struct totals {
	double nodes, cpus, extra_watts;
	double cpu_speed; /* each CPU's speed */
};

static bool in_batch(const struct pass *pass, const struct roster *roster, size_t index)
{
	return roster->records[index].first_call == roster->call_count &&
	       pass->verdicts[index].kind != VERDICT_UNFIT;
}

static struct totals totals_of(const struct occupancy *occupancy, const struct nodeset *nodes)
{
	struct totals totals = { 0 };

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct class_ledger *ledger = &occupancy->classes[i];
		const struct node_class *class = &occupancy->cluster.classes[i];
		double count = 0;

		for (size_t word = ledger->first_word; word < ledger->end_word; word++)
			count += __builtin_popcountll(nodes->words[word] &
			                              ledger->members->words[word]);
		totals.nodes += count;
		totals.cpus += count * class->cpus;
		totals.extra_watts += count * class_extra_watts(class);
		totals.cpu_speed += count * class->cpus * class->speed;
	}
	return totals;
}

/* What the whole cluster draws when left alone. */
static double rest_watts(const struct occupancy *occupancy)
{
	double watts = 0;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct class_ledger *ledger = &occupancy->classes[i];
		const struct node_class *class = &occupancy->cluster.classes[i];
		const double sleepers =
			fmin((double)ledger->sleeper_count, (double)ledger->usable_count);

		watts += sleepers * class->sleep_watts +
		         ((double)ledger->usable_count - sleepers) * class->idle_watts;
	}
	return watts;
}

static void add_started(struct batch_summary *summary, struct nodeset *working_set,
                        const struct occupancy *occupancy, const struct verdict *verdict,
                        double work_seconds)
{
	const double speed =
		shares_speed(&occupancy->cluster, verdict->shares, verdict->share_count);

	for (size_t i = 0; i < verdict->share_count; i++)
		nodeset_add(working_set, verdict->shares[i].node);
	summary->energy_joules +=
		shares_joules(occupancy, verdict->shares, verdict->share_count, work_seconds);
	summary->makespan_seconds = fmax(summary->makespan_seconds, work_seconds / speed);
}

static void add_waiting(struct batch_summary *summary, const struct pass *pass,
                        const struct roster *roster)
{
	const struct totals totals = totals_of(pass->occupancy, summary->working_set);
	const double speed = totals.cpu_speed / totals.cpus;
	double batch_cpu_seconds = 0;

	for (size_t i = 0; i < pass->job_count; i++) {
		if (!in_batch(pass, roster, i))
			continue;

		const struct waiting_job *job = &pass->queue[i];
		const double wait_seconds = pass->verdicts[i].start_seconds - pass->now_seconds;
		const double seconds = job->work_seconds / speed;
		const double cpus = job->shape.cpus ? job->shape.cpus
		                                    : job->shape.nodes * totals.cpus / totals.nodes;

		batch_cpu_seconds += cpus * seconds;
		if (pass->verdicts[i].kind == VERDICT_START)
			continue;
		summary->energy_joules += totals.extra_watts / totals.cpus * cpus * seconds;
		summary->makespan_seconds =
			fmax(summary->makespan_seconds,
		             seconds + (isfinite(wait_seconds) ? wait_seconds : 0));
	}
	summary->makespan_seconds =
		fmax(summary->makespan_seconds, batch_cpu_seconds / totals.cpus);
}

struct batch_summary summary_estimate(const struct pass *pass, const struct roster *roster,
                                      struct nodeset *working_set)
{
	const struct occupancy *occupancy = pass->occupancy;
	struct batch_summary summary = { .working_set = working_set };
	const struct nodeset *last_added = NULL;

	nodeset_clear(working_set);
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!in_batch(pass, roster, i))
			continue;

		const struct verdict *verdict = &pass->verdicts[i];
		const struct nodeset *nodes =
			verdict->mask ? verdict->mask : pass->queue[i].allowed;

		summary.job_count++;
		if (verdict->kind == VERDICT_START) {
			add_started(&summary, working_set, occupancy, verdict,
			            pass->queue[i].work_seconds);
			continue;
		}
		nodes = nodes ? nodes : occupancy->usable;
		if (nodes != last_added)
			nodeset_unite(working_set, nodes);
		last_added = nodes;
	}
	if (last_added) {
		nodeset_intersect(working_set, occupancy->usable);
		add_waiting(&summary, pass, roster);
	}
	summary.energy_joules += rest_watts(occupancy) * summary.makespan_seconds;
	return summary;
}
