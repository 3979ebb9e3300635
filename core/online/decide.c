/* decide.c - the stages of one decision */

#include "core/online/decide.h"

#include <math.h>
#include <stdlib.h>

#include "core/online/policy/batch_summary.h"
#include "core/online/policy/follow_plan.h"
#include "core/online/policy/list_scheduling.h"
#include "core/plan/numbers.h"

struct decider {
	struct policy policy;
	struct hours hours;
	struct roster roster;
	struct batch_plan batch_plan;
	struct list_scheduler scheduler;
	struct pass pass;
	struct decision decision;
	struct batch_summary batch;
	struct nodeset *working_set;
};

struct decider *decider_create(const struct policy *policy)
{
	struct decider *decider = calloc(1, sizeof(*decider));

	if (decider)
		decider->policy = *policy;
	return decider;
}

void decider_destroy(struct decider *decider)
{
	if (!decider)
		return;
	roster_release(&decider->roster);
	batch_plan_release(&decider->batch_plan);
	list_scheduler_release(&decider->scheduler);
	pass_release(&decider->pass);
	nodeset_destroy(decider->working_set);
	free(decider);
}

void decider_set_series(struct decider *decider, const struct series *series)
{
	hours_set_series(&decider->hours,
	                 decider->policy.objective == OBJECTIVE_ENERGY ? NULL : series);
}

/* Gives the jobs in the open window their verdicts. Returns the first of their deadlines. */
static double collect(struct decider *decider)
{
	const struct roster *roster = &decider->roster;
	struct pass *pass = &decider->pass;
	double first_seconds = INFINITY;

	for (size_t i = pass->job_count - roster->collecting_count; i < pass->job_count; i++) {
		pass->verdicts[i] = (struct verdict){
			.kind = VERDICT_COLLECT,
			.pinned = true,
			.start_seconds = lesser(roster->window_end_seconds,
			                        job_deadline_seconds(&pass->queue[i], 0)),
		};
		first_seconds = lesser(first_seconds, job_deadline_seconds(&pass->queue[i], 0));
	}
	return first_seconds;
}

const struct decision *decide(struct decider *decider, struct occupancy *occupancy,
                              const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	const struct policy *policy = &decider->policy;
	struct roster *roster = &decider->roster;
	struct pass *pass = &decider->pass;

	if (roster_update(roster, policy, queue, job_count, now_seconds) != OUTCOME_OK ||
	    pass_begin(pass, occupancy, queue, job_count, now_seconds) != OUTCOME_OK)
		return NULL;

	hours_begin(&decider->hours, now_seconds);

	const double overdue_seconds = collect(decider);
	const bool planned =
		follow_plan_review(&decider->batch_plan, pass, roster, policy, decider->hours.vary);

	promises_trust_guesses(&pass->promises, planned);

	const double review_seconds =
		planned ? follow_plan_decide(&decider->batch_plan, pass, roster)
			: list_scheduler_decide(&decider->scheduler, pass, roster, policy,
	                                        &decider->hours);

	/* On a full cluster, and with no plan to join, the window may as well close when a job
	 * ends. */
	const bool window_matters =
		roster->collecting_count &&
		(planned || occupancy->free_cpus || policy->algorithm == ALGORITHM_PAPER);
	const double window_seconds = window_matters ? roster->window_end_seconds : INFINITY;

	decider->decision = (struct decision){
		.verdicts = pass->verdicts,
		.records = roster->records,
		.next_call_seconds =
			lesser(lesser(window_seconds, overdue_seconds), review_seconds),
	};
	return pass_end(pass) == OUTCOME_OK ? &decider->decision : NULL;
}

double decision_deadline_seconds(const struct decision *decision, const struct waiting_job *queue,
                                 size_t index)
{
	return job_deadline_seconds(&queue[index], decision->records[index].blocked_seconds);
}

const struct batch_summary *decider_sum_up_batch(struct decider *decider)
{
	const struct batch_plan *batch_plan = &decider->batch_plan;
	const size_t node_count = decider->pass.occupancy->cluster.node_count;

	if (!decider->roster.batch_begins)
		return NULL;
	if (batch_plan->is_new) {
		decider->batch = (struct batch_summary){
			.job_count = batch_plan->job_count,
			.working_set = batch_plan->plan->working_set,
			.energy_joules = batch_plan->plan->energy_joules,
			.makespan_seconds = batch_plan->plan->makespan_seconds,
		};
	} else {
		nodeset_destroy(decider->working_set);
		decider->working_set = nodeset_create(node_count);
		if (!decider->working_set)
			return NULL;
		decider->batch =
			summary_estimate(&decider->pass, &decider->roster, decider->working_set);
	}
	return decider->batch.job_count ? &decider->batch : NULL;
}
