/* fallback.c - scheduling with no energy preference, for when there can be no plan */

#include "plugin/apply/fallback.h"

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/route.h"

/* The locks are held throughout, so the rest is left to the next pass. */
enum {
	MOST_STARTS = 100
};

static bool start_task(struct queue_order *order, const struct route *route)
{
	struct attempt attempt;

	if (order->starts >= MOST_STARTS || order->refusals > order->parameters->most_failures ||
	    !attempt_begin(&attempt, order, route))
		return false;

	const bool started = !queue_order_passes_over(order, &attempt) &&
	                     queue_order_may_start(order) && queue_order_admit(order, &attempt) &&
	                     queue_order_start_as_stock(order, &attempt);

	attempt_end(&attempt);
	return started;
}

uint32_t fallback_schedule(struct masks *masks, const struct sched_params *parameters)
{
	struct queue_order order;

	masks_lift_all(masks);
	queue_order_open(&order, masks, parameters, false);

	list_t *records = build_job_queue(false, false);

	sort_job_queue(records);
	for (job_queue_rec_t *record; (record = list_pop(records));) {
		const struct route route = route_of(record);

		xfree(record);
		while (start_task(&order, &route))
			continue; /* an array is still pending after each task */
	}
	FREE_NULL_LIST(records);
	queue_order_close(&order);
	return (uint32_t)order.starts;
}
