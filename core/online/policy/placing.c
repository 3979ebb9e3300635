/* placing.c - the cheapest of the nodes that are safe, and a held job's way out of its room */

#include "core/online/policy/placing.h"

#include <stdlib.h>
#include <string.h>

#include "core/online/bookkeeping/stock_choice.h"

/* Returns false if the job has no room for as little as `most_joules`. */
static bool choose_within(struct pass *pass, const struct request *request, double most_joules,
                          struct quote *quote)
{
	if (!pass_find_offers(pass, request))
		return false;
	*quote = job_cost_choose(pass, request);
	return isfinite(quote->joules) && !clearly_below(most_joules, quote->joules);
}

static bool could_strand_gpus(const struct pass *pass, const struct request *request)
{
	return pass->occupancy->has_gpus && !request->job->asks_for_gpus;
}

/* A job without GPUs leaves free ones usable if it has any such place. If that is dearer than
 * stock's choice, it gets stock's choice.
 */
static bool choose_beside_gpus(struct pass *pass, struct request *request, size_t stock_count,
                               struct quote *quote)
{
	const struct quote stock = job_cost_as_offered(pass, request, stock_count);

	request->spares_gpus = true;

	const bool can_spare = choose_within(pass, request, INFINITY, quote);

	if (can_spare && !clearly_below(stock.joules, quote->joules))
		return true;
	request->spares_gpus = false;
	if (!can_spare)
		return choose_within(pass, request, INFINITY, quote);
	pass_find_offers(pass, request);
	stock_sort_offers(pass, false);
	*quote = stock;
	return true;
}

bool placing_choose(struct pass *pass, struct request *request, struct quote *quote)
{
	if (!pass_find_offers(pass, request))
		return false;

	const size_t stock_count = stock_narrow(pass, request);

	if (could_strand_gpus(pass, request))
		return choose_beside_gpus(pass, request, stock_count, quote);
	*quote = job_cost_choose(pass, request);
	return true;
}

struct promise *placing_promise(struct pass *pass, const struct request *request,
                                struct quote quote)
{
	const size_t classes_size = pass->occupancy->cluster.class_count * sizeof(bool);
	struct request lasting = *request;

	/* Room that is only borrowed, or only free until a reservation, would be lost by waiting.
	 */
	lasting.limit_seconds = INFINITY;
	if ((pass->reservation_count || pass->promises.count) &&
	    !choose_within(pass, &lasting, quote.joules, &quote))
		return NULL;

	struct promise *promise = pass_promise(pass, &lasting);

	if (promise && (promise->hold.open_classes = malloc(classes_size)))
		memcpy(promise->hold.open_classes, request->classes, classes_size);
	else if (promise)
		pass->out_of_memory = true;
	return promise;
}

static bool lacks_gpus(const struct occupancy *occupancy, const struct waiting_job *job,
                       const bool *classes)
{
	const uint64_t wanted_parts = load_clamp(job->extras.per_node.gpu_parts);

	if (!wanted_parts || job->footprints || !occupancy->limits_extras)
		return false;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct class_ledger *class = &occupancy->classes[i];

		if (classes[i] && class->load.extras.gpu_parts + wanted_parts <=
		                          (uint64_t) class->node_count *
		                                  occupancy->cluster.classes[i].gpus * GPU_PARTS)
			return false;
	}
	return true;
}

bool placing_may_move(struct pass *pass, const struct promise *promise, const bool *classes)
{
	const struct occupancy *occupancy = pass->occupancy;
	const struct running_job *room = &promise->room.job;
	const uint32_t least_cpus = job_least_cpus(promise->job);
	uint64_t free_cpus = 0, withheld_cpus = 0, own_cpus = 0;

	for (uint32_t i = 0; classes && i < occupancy->cluster.class_count; i++)
		free_cpus += classes[i] ? occupancy->classes[i].all_free_cpus : 0;
	if (free_cpus < least_cpus || lacks_gpus(occupancy, promise->job, classes))
		return false;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		if (classes[i])
			withheld_cpus += promises_least_withheld_cpus(&pass->promises, i,
			                                              room->limit_end_seconds);
	}
	if (free_cpus >= withheld_cpus + least_cpus)
		return true;
	for (size_t i = 0; i < room->share_count; i++)
		own_cpus += classes[occupancy->nodes[room->shares[i].node].class_index]
		                    ? room->shares[i].cpus
		                    : 0;
	return free_cpus + own_cpus >= withheld_cpus + least_cpus;
}

bool placing_move(struct pass *pass, const struct request *request, struct promise *promise,
                  const bool *classes)
{
	struct request moving = *request;
	struct quote quote;

	if (!placing_may_move(pass, promise, classes))
		return false;
	moving.classes = classes;
	moving.spares_gpus = could_strand_gpus(pass, request);
	pass_book(pass, promise, false);
	if (choose_within(pass, &moving, promise_joules(promise, pass->occupancy), &quote) &&
	    pass_start(pass, &moving))
		return true;
	pass_book(pass, promise, true);
	return false;
}

bool placing_end_hold(struct pass *pass, const struct request *request, struct promise *promise)
{
	return placing_move(pass, request, promise, promise->hold.open_classes) ||
	       pass_start_promised(pass, promise);
}

void placing_cut_hold(struct pass *pass, struct promise *promise)
{
	promise->hold.end_seconds = 0;
	pass_start_promised(pass, promise);
}

void placing_end_holds_on(struct pass *pass, const struct nodeset *nodes)
{
	for (size_t i = 0; i < pass->promises.count; i++) {
		struct promise *promise = &pass->promises.items[i];

		if (promise->is_booked && promise_overlaps(promise, nodes))
			placing_cut_hold(pass, promise);
	}
}
