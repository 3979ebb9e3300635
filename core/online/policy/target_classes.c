/* target_classes.c - the fewest cheap classes that hold the backlog */

#include "core/online/policy/target_classes.h"

#include <stdlib.h>

#include "core/plan/numbers.h"

/* A waiting job's CPUs count by the root of its work: this many times, from so much work on. */
static const double BACKLOG_WEIGHT = 2, LONG_WORK_SECONDS = 16 * 3600;

/* A job that needs more than this part of some classes seldom finds so much of them free. */
static const double WIDEST_FRACTION = 0.5;

void targets_release(struct targets *targets)
{
	while (targets->first) {
		struct target *target = targets->first;

		targets->first = target->next;
		nodeset_destroy(target->nodes);
		free(target);
	}
}

uint64_t target_free_cpus(const struct target *target, const struct occupancy *occupancy)
{
	uint64_t cpus = 0;

	for (size_t i = 0; i < target->class_count; i++)
		cpus += class_free_cpus(&occupancy->classes[target->class_indices[i]]);
	return cpus;
}

void targets_begin(struct targets *targets, const struct pass *pass)
{
	if (!pass->promises.count)
		targets_release(targets);
	for (struct target *target = targets->first; target; target = target->next) {
		const uint64_t free_cpus = target_free_cpus(target, pass->occupancy);

		target->has_gained = free_cpus > target->last_free_cpus;
		target->has_lost = free_cpus < target->last_free_cpus;
	}
}

void targets_end(struct targets *targets, const struct pass *pass)
{
	for (struct target *target = targets->first; target; target = target->next)
		target->last_free_cpus = target_free_cpus(target, pass->occupancy);
}

/* The waiting jobs with the same allowed nodes, counted only as far as `enough_cpus`. */
static double backlog_cpus(const struct pass *pass, const struct nodeset *allowed,
                           double enough_cpus)
{
	double cpus = 0;

	for (size_t i = 0; i < pass->job_count && cpus < enough_cpus; i++) {
		const struct waiting_job *job = &pass->queue[i];

		if (job->allowed == allowed && pass->verdicts[i].kind != VERDICT_START)
			cpus += demand_mean_cpus(pass->occupancy, job) *
			        sqrt(lesser(job->work_seconds / LONG_WORK_SECONDS, 1));
	}
	return cpus;
}

const struct class_prefix *targets_choose(const struct pass *pass, struct outlook *outlook,
                                          const struct request *request)
{
	if (!outlook->widest || outlook->widest == outlook->prefixes)
		return outlook->widest;
	if (!outlook->knows_backlog)
		outlook->backlog_cpus =
			backlog_cpus(pass, request->job->allowed,
		                     outlook->widest[-1].capacity_cpus / BACKLOG_WEIGHT);
	outlook->knows_backlog = true;
	for (const struct class_prefix *prefix = outlook->prefixes; prefix < outlook->widest;
	     prefix++) {
		if (!prefix->has_equal &&
		    BACKLOG_WEIGHT * outlook->backlog_cpus < prefix->capacity_cpus &&
		    request->units <= ceil(WIDEST_FRACTION * prefix->capacity_units))
			return prefix;
	}
	return outlook->widest;
}

static bool is_of(const struct target *target, const struct outlook *outlook, size_t class_count)
{
	for (size_t i = 0; i < class_count && i < target->class_count; i++) {
		if (target->class_indices[i] != outlook->prefixes[i].offer.class_index)
			return false;
	}
	return target->class_count == class_count;
}

const struct target *targets_get(struct targets *targets, const struct occupancy *occupancy,
                                 const struct outlook *outlook, const struct class_prefix *last)
{
	const size_t class_count = (size_t)(last - outlook->prefixes) + 1;
	struct target *target = targets->first;

	while (target && !is_of(target, outlook, class_count))
		target = target->next;
	if (target)
		return target;
	target = calloc(1, sizeof(*target) + class_count * sizeof(*target->class_indices));
	if (!target || !(target->nodes = nodeset_create(occupancy->cluster.node_count))) {
		free(target);
		return NULL;
	}
	for (; target->class_count < class_count; target->class_count++) {
		const uint32_t index = outlook->prefixes[target->class_count].offer.class_index;

		target->class_indices[target->class_count] = index;
		nodeset_unite(target->nodes, occupancy->classes[index].members);
	}
	target->next = targets->first;
	return targets->first = target;
}
