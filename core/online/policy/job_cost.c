/* job_cost.c - the joules of a job on each class and tier */

#include "core/online/policy/job_cost.h"

#include "core/plan/numbers.h"

/* The job that wakes a node pays for all of the waking, however little of the node it takes. */
static inline struct node_cost node_cost_of(const struct occupancy *occupancy,
                                            const struct request *request,
                                            const struct offer *offer)
{
	const struct node_class *class = &occupancy->cluster.classes[offer->class_index];
	const struct footprint footprint = demand_footprint(
		&request->kind->demand, &occupancy->cluster, offer->class_index, request->units);

	return (struct node_cost){
		.watts = class_job_watts(class, footprint.cpus,
		                         (double)footprint.extras.gpu_parts / GPU_PARTS,
		                         tier_may_sleep(offer->tier)),
		.wake_joules = offer->tier == TIER_ASLEEP ? class_wake_joules(class) : 0,
		.speed = class_speed(class, request->kind->has_gpus),
		.units = footprint.units ? footprint.units : 1,
	};
}

static inline bool fits_class(const struct occupancy *occupancy, const struct request *request,
                              uint32_t class_index)
{
	if (!occupancy->classes[class_index].usable_count)
		return false;
	if (request->job->footprints)
		return request->job->footprints[class_index].units > 0;
	return !request->kind->has_gpus || occupancy->cluster.classes[class_index].gpus > 0;
}

struct cost_range job_cost_range(const struct occupancy *occupancy, const struct request *request,
                                 const struct nodeset *nodes)
{
	struct cost_range range = { .least_joules = INFINITY };
	double slowest = INFINITY, wake_joules = 0;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		if (!fits_class(occupancy, request, i) ||
		    (nodes && !nodeset_may_overlap(nodes, occupancy->classes[i].members)))
			continue;

		const struct offer offer = job_cost_empty_offer(occupancy, i);
		const struct node_cost cost = node_cost_of(occupancy, request, &offer);
		const double count = greater((double)request->units / cost.units, 1);

		range.least_joules = lesser(range.least_joules, count * cost.watts / cost.speed);
		range.most_joules = greater(range.most_joules, count * cost.watts);
		range.dearest_joules =
			greater(range.dearest_joules, count * cost.watts / cost.speed);
		slowest = lesser(slowest, cost.speed);
		if (occupancy->classes[i].free_cpus[TIER_ASLEEP])
			wake_joules =
				greater(wake_joules,
			                count * class_wake_joules(&occupancy->cluster.classes[i]));
	}
	range.dearest_joules *= request->job->work_seconds;
	range.least_joules *= request->job->work_seconds;
	range.most_joules = range.most_joules / slowest * request->job->work_seconds + wake_joules;
	return range;
}

static bool goes_before(const struct offer *a, const struct offer *b)
{
	return a->rank != b->rank ? a->rank < b->rank : a->tier < b->tier;
}

/* By the joules of one unit, for a job that goes no faster than `most_speed`. */
static inline void rank_offers(const struct request *request, struct offer *offers, size_t count,
                               double most_speed)
{
	for (size_t i = 0; i < count; i++) {
		const struct node_cost cost = offers[i].cost;
		const double watts = cost.watts / lesser(cost.speed, most_speed);

		offers[i].rank = (watts * request->job->work_seconds + cost.wake_joules) /
		                 (cost.units < request->units ? cost.units : request->units);
	}
	for (size_t i = 1; i < count; i++) {
		const struct offer offer = offers[i];
		size_t at = i;

		for (; at > 0 && goes_before(&offer, &offers[at - 1]); at--)
			offers[at] = offers[at - 1];
		offers[at] = offer;
	}
}

void job_cost_rank(const struct occupancy *occupancy, const struct request *request,
                   struct offer *offers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		offers[i].cost = node_cost_of(occupancy, request, &offers[i]);
	rank_offers(request, offers, count, INFINITY);
}

/* A footprint is paid for in full even where fewer units are still needed. So the job may end on
 * any offer that has the rest, or take only that offer's fully used nodes and go on.
 */
static struct quote quote_above(const struct request *request, const struct offer *offers,
                                size_t count, double too_slow)
{
	const bool divisible = !request->job->footprints;
	struct quote best = { .joules = INFINITY };
	double watts = 0, wake_joules = 0, speed = INFINITY;
	uint32_t wanted = request->units;

	for (size_t i = 0; i < count && wanted; i++) {
		if (!offers[i].units)
			continue;

		const struct node_cost cost = offers[i].cost;
		const double slowest = cost.speed < speed ? cost.speed : speed;
		uint32_t units = offers[i].units < wanted ? offers[i].units : wanted;
		double nodes = (double)units / cost.units;

		if (cost.speed <= too_slow)
			continue;
		if (units == wanted) {
			const double paid = divisible ? nodes : ceil(nodes);
			const double joules =
				(watts + paid * cost.watts) / slowest * request->job->work_seconds +
				wake_joules + paid * cost.wake_joules;

			if (joules < best.joules)
				best = (struct quote){ joules, slowest, i };
		}
		if (!divisible) {
			units -= units % cost.units;
			nodes = floor(nodes);
		}
		watts += nodes * cost.watts;
		wake_joules += nodes * cost.wake_joules;
		speed = units ? slowest : speed;
		wanted -= units;
	}
	return best;
}

static struct quote quote_as_ranked(const struct request *request, const struct offer *offers,
                                    size_t count)
{
	const double least_speed = request->job->least_speed;
	struct quote best = quote_above(request, offers, count, 0);

	for (struct quote next = best;
	     isfinite(next.joules) &&
	     ((request->units > 1 && (next.last || request->job->footprints)) ||
	      best.speed < least_speed);) {
		next = quote_above(request, offers, count, next.speed);
		if (next.joules < best.joules ||
		    (best.speed < least_speed && isfinite(next.joules)))
			best = next;
	}
	return best;
}

/* The least speed among the offers that is above `too_slow`; INFINITY if there is none. */
static double speed_above(const struct offer *offers, size_t count, double too_slow)
{
	double speed = INFINITY;

	for (size_t i = 0; i < count; i++) {
		if (offers[i].units && offers[i].cost.speed > too_slow)
			speed = lesser(speed, offers[i].cost.speed);
	}
	return speed;
}

static struct quote quote_at_pace_above(const struct request *request, struct offer *offers,
                                        size_t count, double too_slow)
{
	rank_offers(request, offers, count, speed_above(offers, count, too_slow));
	return quote_above(request, offers, count, too_slow);
}

/* A fast node that must keep pace with a slow one draws its watts for as long, and is then no
 * bargain. So the offers are ranked afresh for each pace.
 */
static struct quote quote_by_pace(const struct request *request, struct offer *offers, size_t count)
{
	struct quote best = { .joules = INFINITY };
	double too_slow = 0, best_too_slow = 0;

	while (isfinite(speed_above(offers, count, too_slow))) {
		const struct quote quote = quote_at_pace_above(request, offers, count, too_slow);

		if (!isfinite(quote.joules))
			break;
		if (quote.joules < best.joules || best.speed < request->job->least_speed) {
			best = quote;
			best_too_slow = too_slow;
		}
		too_slow = speed_above(offers, count, too_slow);
	}
	/* The offers must be left in the order of the best. */
	return quote_at_pace_above(request, offers, count, best_too_slow);
}

/* The speeds of GPUs differ several times over, but those of CPUs seldom by much. */
struct quote job_cost_quote(const struct request *request, struct offer *offers, size_t count)
{
	return request->kind->has_gpus && request->units > 1
	               ? quote_by_pace(request, offers, count)
	               : quote_as_ranked(request, offers, count);
}

/* Cuts the offers before a quote's last to the nodes that the job would use in full. */
static void drop_half_used_nodes(struct pass *pass, const struct request *request,
                                 struct quote quote)
{
	uint32_t wanted = request->units;

	for (struct offer *offer = pass->offers; offer < pass->offers + quote.last; offer++) {
		if (offer->cost.speed < quote.speed)
			continue;
		offer->units = offer->units < wanted ? offer->units : wanted;
		offer->units -= offer->units % request->job->footprints[offer->class_index].units;
		wanted -= offer->units;
	}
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

struct quote job_cost_quote_offers(struct pass *pass, const struct request *request)
{
	if (!pass->offers_are_ranked)
		job_cost_rank(pass->occupancy, request, pass->offers, pass->offer_count);
	pass->offers_are_ranked = true;
	return job_cost_quote(request, pass->offers, pass->offer_count);
}

bool job_cost_start_cheapest(struct pass *pass, const struct request *request)
{
	const struct quote quote = job_cost_quote_offers(pass, request);

	if (request->job->footprints)
		drop_half_used_nodes(pass, request, quote);
	for (struct offer *offer = pass->offers; offer < pass->offers + pass->offer_count;
	     offer++) {
		if (offer->cost.speed < quote.speed)
			offer->rank = INFINITY;
	}
	offers_sort(pass->offers, pass->offer_count);
	if (request->kind->demand.node_cpus == DEMAND_ANY_CPUS)
		keep_nodes_whole(pass, request->units);
	return pass_start(pass, request);
}
