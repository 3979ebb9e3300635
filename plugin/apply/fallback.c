/* fallback.c - scheduling with no energy preference, for when there can be no plan */

#include "plugin/apply/fallback.h"

#include "plugin/apply/queue_order.h"
#include "plugin/slurm/route.h"

/* The locks are held throughout, so the rest is left to the next pass. */
enum {
	MOST_STARTS = 100
};

/* An array is still pending after each task that starts. */
static void take_turns(struct turns *turns, const struct route *route)
{
	bool started = true;

	while (started && turns->starts < MOST_STARTS) {
		job_record_t *job = start_find_pending(route->job_id);

		if (!job || !route_take(route, job))
			return;
		started = turns_take(turns, job, NULL);
		route_leave(job);
	}
}

void fallback_schedule(struct fences *fences, const struct parameters *parameters)
{
	struct turns turns;

	fences_lift_all(fences);
	turns_open(&turns, fences, parameters);

	list_t *records = build_job_queue(false, false);

	sort_job_queue(records);
	for (job_queue_rec_t *record; (record = list_pop(records));) {
		const struct route route = route_of(record);

		xfree(record);
		take_turns(&turns, &route);
	}
	FREE_NULL_LIST(records);
	turns_close(&turns);
}
