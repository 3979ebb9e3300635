/* list_scheduling.c - the walk down the queue: start, hold or reserve */

#include "core/online/policy/list_scheduling.h"

#include <math.h>

#include "core/array.h"
#include "core/online/policy/hold.h"
#include "core/online/policy/job_cost.h"

static const double LOAD_MEMORY_SECONDS = 7 * 24 * 3600;

/* One call's work. */
struct walk {
	struct holding *holding;
	struct pass *pass;
	struct terms terms;
	struct forecast forecast;
	double next_call_seconds;
};

static void release_fences(struct holding *holding)
{
	while (holding->fence_count)
		nodeset_destroy(holding->fences[--holding->fence_count]);
	idmap_release(&holding->fence_by_classes);
}

void holding_release(struct holding *holding)
{
	release_fences(holding);
	free(holding->fences);
	free(holding->scratch);
}

/* A plain mean until a week has passed, and from then on one that forgets. */
static void track_load(struct holding *holding, const struct pass *pass)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double seconds =
		holding->has_run ? fmax(pass->now_seconds - holding->last_seconds, 0) : 1;
	const double load =
		1 - (double)occupancy->free_cpus / fmax((double)occupancy->usable_cpus, 1);

	holding->loaded_seconds = fmin(holding->loaded_seconds, LOAD_MEMORY_SECONDS) + seconds;
	holding->usual_load += (load - holding->usual_load) * seconds / holding->loaded_seconds;
	holding->last_seconds = pass->now_seconds;
	holding->has_run = true;
}

/* The nodes of an outlook's cheapest classes. Jobs that wait for the same classes share a set. */
static const struct nodeset *fence_of(struct walk *walk, const struct outlook *outlook,
                                      size_t band_count)
{
	const struct occupancy *occupancy = walk->pass->occupancy;
	struct holding *holding = walk->holding;
	struct nodeset *fence;
	uint64_t key = 0;

	for (size_t i = 0; i < band_count; i++)
		key = idmap_mix(key + 1, outlook->bands[i].offer.class_index);

	const size_t known = idmap_get(&holding->fence_by_classes, key);

	if (known != IDMAP_NONE)
		return holding->fences[known];
	if (!GROW(holding->fences, holding->fence_capacity, holding->fence_count) ||
	    idmap_put(&holding->fence_by_classes, key, holding->fence_count) != OUTCOME_OK ||
	    !(fence = nodeset_copy(
		      occupancy->classes[outlook->bands->offer.class_index].members))) {
		walk->pass->out_of_memory = true;
		return NULL;
	}
	for (size_t i = 1; i < band_count; i++)
		nodeset_unite(fence,
		              occupancy->classes[outlook->bands[i].offer.class_index].members);
	return holding->fences[holding->fence_count++] = fence;
}

static bool hold_if_it_pays(struct walk *walk, const struct request *request,
                            const struct outlook *outlook, struct cession cession)
{
	const struct pass *pass = walk->pass;
	const double deadline_seconds = job_deadline_seconds(request->job, walk->terms.policy);
	struct wait wait;

	if (!patience_weigh(&walk->terms, pass, request, outlook, cession, walk->holding->scratch,
	                    &wait))
		return false;

	/* A second more, so that the job is not found just short of the end of its patience. */
	const double latest_seconds =
		fmin(deadline_seconds, pass->now_seconds + wait.longest_seconds + 1);

	*request->verdict = (struct verdict){
		.kind = VERDICT_HOLD,
		.fence = wait.has_room ? NULL : fence_of(walk, outlook, wait.band_count),
		.pinned = wait.has_room,
		.start_seconds = fmin(latest_seconds, pass->now_seconds + wait.expected_seconds),
	};
	walk->next_call_seconds = fmin(walk->next_call_seconds, request->verdict->start_seconds);
	return true;
}

/* Returns whether a surveyed job is now held or started. */
static bool hold_or_start(struct walk *walk, const struct request *request, bool overdue)
{
	struct pass *pass = walk->pass;
	const struct rivalry *rivalry =
		forecast_rivalry(&walk->forecast, pass, request->job->allowed);
	const struct outlook *outlook = NULL;
	struct cession cession = { 0 };

	if (rivalry)
		cession = cession_of(&rivalry->backlog, pass, request->job, walk->terms.policy);
	if (!overdue || cession.cpus > 0)
		outlook = forecast_outlook(&walk->forecast, pass, request);
	if (outlook && !overdue && hold_if_it_pays(walk, request, outlook, cession))
		return true;
	if (outlook && cession.cpus > 0)
		cession_apply(cession, pass, request, outlook, overdue);
	return tariff_start_cheapest(pass, request);
}

double holding_decide(struct holding *holding, struct pass *pass, const struct roster *roster,
                      const struct policy *policy)
{
	const bool uniform = ledger_is_uniform(pass->occupancy);
	struct walk walk = { .holding = holding, .pass = pass, .next_call_seconds = INFINITY };
	struct request request;

	release_fences(holding);
	track_load(holding, pass);
	walk.terms = terms_of(pass->occupancy, policy, holding->usual_load);
	walk.forecast.step_count = walk.terms.step_count;
	if (!GROW(holding->scratch, holding->scratch_capacity,
	          pass->occupancy->cluster.class_count))
		pass->out_of_memory = true;
	for (size_t i = 0; i < pass->job_count; i++) {
		if (!roster_request(roster, pass, i, &request))
			continue;

		const bool overdue = pass->now_seconds >= job_deadline_seconds(request.job, policy);

		if (pass_survey(pass, &request) &&
		    (uniform ? tariff_start_cheapest(pass, &request)
		             : hold_or_start(&walk, &request, overdue)))
			continue;
		/* A job may be overdue because it was held, which among equal nodes it never is. */
		pass_reserve(pass, &request, overdue && !uniform);
	}
	forecast_release(&walk.forecast);
	return walk.next_call_seconds;
}
