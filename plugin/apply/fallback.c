/* fallback.c - scheduling with no energy preference, for when there can be no plan */

#include "plugin/apply/fallback.h"

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/route.h"

/* The locks are held throughout, so the rest is left to the next pass. */
enum {
	MOST_STARTS = 100
};

/* An array is still pending after each task that starts. */
static void start_tasks(struct queue_order *order, const struct route *route)
{
	bool started = true;

	while (started && order->starts < MOST_STARTS) {
		job_record_t *job = start_find_pending(route->job_id);

		if (!job || !route_take(route, job))
			return;
		started = queue_order_take(order, job, NULL);
		route_leave(job);
	}
}

void fallback_schedule(struct masks *masks, const struct sched_params *parameters)
{
	struct queue_order order;

	masks_lift_all(masks);
	queue_order_open(&order, masks, parameters);

	list_t *records = build_job_queue(false, false);

	sort_job_queue(records);
	for (job_queue_rec_t *record; (record = list_pop(records));) {
		const struct route route = route_of(record);

		xfree(record);
		start_tasks(&order, &route);
	}
	FREE_NULL_LIST(records);
	queue_order_close(&order);
}
