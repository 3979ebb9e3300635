/* list_scheduling.c - the walk down the queue: start, hold or reserve */

#include "core/online/policy/list_scheduling.h"

#include <math.h>

#include "core/array.h"
#include "core/online/policy/hold.h"
#include "core/online/policy/job_cost.h"

static const double LOAD_MEMORY_SECONDS = 7 * 24 * 3600;

/* One call's work. */
struct walk {
	struct list_scheduler *scheduler;
	struct pass *pass;
	struct terms terms;
	struct forecast forecast;
	double next_call_seconds;
};

static void release_masks(struct list_scheduler *scheduler)
{
	while (scheduler->mask_count)
		nodeset_destroy(scheduler->masks[--scheduler->mask_count]);
	idmap_release(&scheduler->mask_by_classes);
}

void list_scheduler_release(struct list_scheduler *scheduler)
{
	release_masks(scheduler);
	free(scheduler->masks);
	free(scheduler->scratch);
}

/* A plain mean until a week has passed, and from then on one that forgets. */
static void track_load(struct list_scheduler *scheduler, const struct pass *pass)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double seconds =
		scheduler->has_run ? fmax(pass->now_seconds - scheduler->last_seconds, 0) : 1;
	const double load =
		1 - (double)occupancy->free_cpus / fmax((double)occupancy->usable_cpus, 1);

	scheduler->loaded_seconds = fmin(scheduler->loaded_seconds, LOAD_MEMORY_SECONDS) + seconds;
	scheduler->usual_load +=
		(load - scheduler->usual_load) * seconds / scheduler->loaded_seconds;
	scheduler->last_seconds = pass->now_seconds;
	scheduler->has_run = true;
}

/* The nodes of an outlook's cheapest classes. Jobs that wait for the same classes share a set. */
static const struct nodeset *mask_of(struct walk *walk, const struct outlook *outlook,
                                     size_t prefix_count)
{
	const struct occupancy *occupancy = walk->pass->occupancy;
	struct list_scheduler *scheduler = walk->scheduler;
	struct nodeset *mask;
	uint64_t key = 0;

	for (size_t i = 0; i < prefix_count; i++)
		key = idmap_mix(key + 1, outlook->prefixes[i].offer.class_index);

	const size_t known = idmap_get(&scheduler->mask_by_classes, key);

	if (known != IDMAP_NONE)
		return scheduler->masks[known];
	if (!GROW(scheduler->masks, scheduler->mask_capacity, scheduler->mask_count) ||
	    idmap_put(&scheduler->mask_by_classes, key, scheduler->mask_count) != OUTCOME_OK ||
	    !(mask = nodeset_copy(
		      occupancy->classes[outlook->prefixes->offer.class_index].members))) {
		walk->pass->out_of_memory = true;
		return NULL;
	}
	for (size_t i = 1; i < prefix_count; i++)
		nodeset_unite(mask,
		              occupancy->classes[outlook->prefixes[i].offer.class_index].members);
	return scheduler->masks[scheduler->mask_count++] = mask;
}

static bool hold_if_it_pays(struct walk *walk, const struct request *request,
                            const struct outlook *outlook, struct left_cpus left)
{
	const struct pass *pass = walk->pass;
	const double deadline_seconds = job_deadline_seconds(request->job);
	struct wait wait;

	terms_fit(&walk->terms, request->job);
	if (!hold_weigh(&walk->terms, pass, request, outlook, left, walk->scheduler->scratch,
	                &wait))
		return false;

	/* A second more, so that the job is not found just short of the end of its patience. */
	const double latest_seconds =
		fmin(deadline_seconds, pass->now_seconds + wait.longest_seconds + 1);

	*request->verdict = (struct verdict){
		.kind = VERDICT_HOLD,
		.mask = wait.has_room ? NULL : mask_of(walk, outlook, wait.prefix_count),
		.pinned = wait.has_room,
		.start_seconds = fmin(latest_seconds, pass->now_seconds + wait.expected_seconds),
	};
	walk->next_call_seconds = fmin(walk->next_call_seconds, request->verdict->start_seconds);
	return true;
}

/* Returns whether a job with offers is now held or started. */
static bool hold_or_start(struct walk *walk, const struct request *request, bool overdue)
{
	struct pass *pass = walk->pass;
	const struct rivalry *rivalry =
		forecast_rivalry(&walk->forecast, pass, request->job->allowed);
	const struct outlook *outlook = NULL;
	struct left_cpus left = { 0 };

	if (rivalry)
		left = left_cpus_of(&rivalry->backlog, pass, request->job);
	if (!overdue || left.cpus > 0)
		outlook = forecast_outlook(&walk->forecast, pass, request);
	if (outlook && !overdue && hold_if_it_pays(walk, request, outlook, left))
		return true;
	if (outlook && left.cpus > 0)
		left_cpus_withhold(left, pass, request, outlook, overdue);
	return job_cost_start_cheapest(pass, request);
}

double list_scheduler_decide(struct list_scheduler *scheduler, struct pass *pass,
                             const struct roster *roster, const struct policy *policy)
{
	const bool uniform = ledger_is_uniform(pass->occupancy);
	struct walk walk = { .scheduler = scheduler, .pass = pass, .next_call_seconds = INFINITY };
	struct request request;

	release_masks(scheduler);
	track_load(scheduler, pass);
	walk.terms = terms_of(pass->occupancy, policy, scheduler->usual_load);
	walk.forecast.step_count = FORECAST_STEPS;
	if (!GROW(scheduler->scratch, scheduler->scratch_capacity,
	          pass->occupancy->cluster.class_count))
		pass->out_of_memory = true;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const bool overdue = pass->now_seconds >= job_deadline_seconds(request.job);

		if (pass_find_offers(pass, &request) &&
		    (uniform ? job_cost_start_cheapest(pass, &request)
		             : hold_or_start(&walk, &request, overdue)))
			continue;
		/* A job may be overdue because it was held, which among equal nodes it never is. */
		pass_reserve(pass, &request, overdue && !uniform);
	}
	forecast_release(&walk.forecast);
	return walk.next_call_seconds;
}
