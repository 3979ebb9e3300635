/* job_cost.c - the joules of a job on each class and tier */

#include "core/online/policy/job_cost.h"

#include <math.h>

static double unit_watts(const struct request *request, const struct node_class *class,
                         enum tier tier)
{
	return job_cost_cpu_watts(class, tier_may_sleep(tier)) *
	       demand_unit_cpus(&request->kind->demand, class);
}

/* The job that wakes a node pays for all of the waking, however little of the node it takes. */
static double unit_wake_joules(const struct request *request, const struct node_class *class,
                               enum tier tier)
{
	if (tier != TIER_ASLEEP)
		return 0;

	const double joules = (class->working_watts - class->sleep_watts) * class->wake_seconds;

	if (request->kind->demand.node_cpus != DEMAND_ANY_CPUS)
		return joules;
	return joules / (request->units < class->cpus ? request->units : class->cpus);
}

void job_cost_rank(const struct occupancy *occupancy, const struct request *request,
                   struct offer *offers, size_t count)
{
	for (struct offer *offer = offers; offer < offers + count; offer++)
		offer->rank = offer->tier;
	offers_sort(offers, count);
	for (struct offer *offer = offers; offer < offers + count; offer++) {
		const struct node_class *class = &occupancy->cluster.classes[offer->class_index];

		offer->rank = unit_watts(request, class, offer->tier) / class->speed *
		                      request->job->work_seconds +
		              unit_wake_joules(request, class, offer->tier);
	}
	offers_sort(offers, count);
}

static struct quote quote_above(const struct occupancy *occupancy, const struct request *request,
                                const struct offer *offers, size_t count, double too_slow)
{
	double watts = 0, wake_joules = 0, speed = INFINITY;
	uint32_t wanted = request->units;

	for (const struct offer *offer = offers; offer < offers + count; offer++) {
		const struct node_class *class = &occupancy->cluster.classes[offer->class_index];
		const uint32_t units = offer->units < wanted ? offer->units : wanted;

		if (!units || class->speed <= too_slow)
			continue;
		watts += units * unit_watts(request, class, offer->tier);
		wake_joules += units * unit_wake_joules(request, class, offer->tier);
		speed = class->speed < speed ? class->speed : speed;
		wanted -= units;
		if (!wanted)
			return (struct quote){
				watts / speed * request->job->work_seconds + wake_joules, speed
			};
	}
	return (struct quote){ INFINITY, 0 };
}

struct quote job_cost_quote(const struct occupancy *occupancy, const struct request *request,
                            const struct offer *offers, size_t count)
{
	struct quote best = quote_above(occupancy, request, offers, count, 0);

	for (struct quote next = best; request->units > 1 && isfinite(next.joules);) {
		next = quote_above(occupancy, request, offers, count, next.speed);
		if (next.joules < best.joules)
			best = next;
	}
	return best;
}

/* A job that spreads over the gaps between others keeps all their nodes awake after they have
 * ended. Where it has the choice, it takes whole nodes, and a gap only for what is left over.
 */
static void keep_nodes_whole(struct pass *pass, uint32_t cpus)
{
	struct offer *const end = pass->offers + pass->offer_count;

	for (struct offer *offer = pass->offers; offer < end && cpus; offer++) {
		const uint32_t node_cpus =
			pass->occupancy->cluster.classes[offer->class_index].cpus;

		if (offer->tier == TIER_AWAKE_SHARED && cpus >= node_cpus) {
			const uint32_t left_over =
				cpus % node_cpus <= offer->units ? cpus % node_cpus : 0;
			uint64_t empty_cpus = 0;

			for (const struct offer *next = offer + 1;
			     next < end && next->class_index == offer->class_index; next++)
				empty_cpus += next->units;
			if (left_over + empty_cpus >= cpus)
				offer->units = left_over;
		}
		cpus -= offer->units < cpus ? offer->units : cpus;
	}
}

bool job_cost_start_cheapest(struct pass *pass, const struct request *request)
{
	const struct occupancy *occupancy = pass->occupancy;

	job_cost_rank(occupancy, request, pass->offers, pass->offer_count);

	const struct quote quote =
		job_cost_quote(occupancy, request, pass->offers, pass->offer_count);

	for (struct offer *offer = pass->offers; offer < pass->offers + pass->offer_count;
	     offer++) {
		if (occupancy->cluster.classes[offer->class_index].speed < quote.speed)
			offer->rank = INFINITY;
	}
	offers_sort(pass->offers, pass->offer_count);
	if (request->kind->demand.node_cpus == DEMAND_ANY_CPUS)
		keep_nodes_whole(pass, request->units);
	return pass_start(pass, request);
}
