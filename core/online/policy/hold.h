/* hold.h - whether a job that has room should wait for cheaper nodes or a better hour */

#ifndef CORE_ONLINE_POLICY_HOLD_H
#define CORE_ONLINE_POLICY_HOLD_H

#include "core/online/policy/hours.h"
#include "core/online/policy/job_cost.h"
#include "core/online/policy/target_classes.h"
#include "core/online/policy/wait_price.h"

enum {
	HOLD_MOST_CLAIMS = 16 /* claims that rest on more guesses than this only leave nodes idle */
};

/* The first claims of a walk, as far as they are by jobs with the same allowed nodes. */
struct claimed_room {
	const struct nodeset *allowed;
	size_t claim_count, started_count; /* of the walk, when they were summed */
	size_t class_count;                /* of their widest target; 0 if there is no claim */
	double cpus[FORECAST_STEPS];
};

/* What the jobs of one walk down the queue are weighed with. */
struct scales {
	struct pass *pass;
	struct hours *hours;
	struct targets *targets;
	struct forecast *forecast;
	struct offer *scratch; /* a place for each class */
	const struct wait_price *price;
	double patience;

	/* All zero at first. */
	double price_watts;              /* the joules that each second of waiting must save */
	size_t claims[HOLD_MOST_CLAIMS]; /* the promises of held jobs whose room is in sight */
	size_t claim_count;
	struct claimed_room claimed;
	struct cost_range range; /* of the job that is being weighed */
	bool is_timed;           /* the series has a say in its start */
};

/* A quick bound, which spares most jobs the weighing. */
bool hold_may_pay(struct scales *scales, const struct request *request);

/* Weighs the same job, once the pass holds its offers. Returns whether a wait pays, and fills it in
 * if so. */
bool hold_weigh(struct scales *scales, const struct request *request, struct wait *wait);

/* Whether nothing has happened that calls for weighing a held job again. A new series matters less
 * to a wait for nodes, which each weighing may end for good.
 */
static inline bool hold_stands(const struct scales *scales, const struct promise *promise)
{
	const struct wait *wait = &promise->wait;

	if (scales->pass->now_seconds >= wait->review_seconds ||
	    scales->pass->now_seconds >= wait->start_seconds)
		return false;
	if (!wait->target)
		return !scales->hours->changed;
	if (scales->hours->changed && !scales->hours->vary)
		return false;
	return promise->job->least_speed <= wait->speed && !wait->target->has_lost &&
	       (!wait->target->has_gained ||
	        (double)target_free_cpus(wait->target, scales->pass->occupancy) < wait->least_cpus);
}

/* Tells the jobs behind it of a job that is held. */
static inline void hold_note(struct scales *scales, const struct promise *promise)
{
	if (promise->wait.claims && scales->claim_count < HOLD_MOST_CLAIMS)
		scales->claims[scales->claim_count++] =
			(size_t)(promise - scales->pass->promises.items);
}

#endif
