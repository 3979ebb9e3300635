/* plan_brute.c - the optimum of a tiny batch, by trying everything */

#include "tests/unit/core/plan/plan_brute.h"

#include <math.h>

#include "tests/unit/core/plan/plan_audit.h"

enum {
	MOST_OPTIONS = 256
};

/* One way to give a job its shape. */
struct option {
	struct share shares[BRUTE_MOST_NODES];
	size_t share_count;
};

struct trial {
	const struct batch *batch;
	struct job jobs[BRUTE_MOST_JOBS]; /* settled */
	struct option options[BRUTE_MOST_JOBS][MOST_OPTIONS];
	size_t option_counts[BRUTE_MOST_JOBS];
	struct placement placements[BRUTE_MOST_JOBS];
	struct share shares[BRUTE_MOST_JOBS * BRUTE_MOST_NODES];
	struct plan plan;
	bool order_matters;
	struct optimum best;
};

static void list_options(struct trial *trial, size_t job, uint32_t node, struct option option)
{
	const struct batch *batch = trial->batch;

	if (node == batch->cluster->node_count) {
		if (audit_shares_suit(batch, &trial->jobs[job], option.shares, option.share_count))
			trial->options[job][trial->option_counts[job]++] = option;
		return;
	}
	list_options(trial, job, node + 1, option);
	option.share_count++;
	for (uint32_t cpus = 1; cpus <= cluster_class_of(batch->cluster, node)->cpus; cpus++) {
		const uint32_t least = audit_gpu_parts_each(&trial->jobs[job], false);
		const uint32_t most = audit_gpu_parts_each(&trial->jobs[job], true);

		option.shares[option.share_count - 1] = (struct share){ node, cpus, least };
		list_options(trial, job, node + 1, option);
		option.shares[option.share_count - 1].gpu_parts = most;
		if (most > least)
			list_options(trial, job, node + 1, option);
	}
}

/* Jobs are placed in order of start, so what is free at a job's start stays free. */
static double sooner_start(const struct trial *trial, const struct option *option,
                           double from_seconds, double seconds, double best_seconds)
{
	if (seconds < from_seconds || seconds >= best_seconds)
		return best_seconds;
	for (size_t i = 0; i < option->share_count; i++) {
		const struct share share = option->shares[i];
		const struct room room =
			audit_room(trial->batch, &trial->plan, share.node, seconds);

		if (room.cpus < share.cpus || room.gpu_parts < share.gpu_parts)
			return best_seconds;
	}
	return seconds;
}

static double earliest_start(const struct trial *trial, const struct option *option, double from)
{
	const struct batch *batch = trial->batch;
	double start = sooner_start(trial, option, from, from, INFINITY);

	for (size_t i = 0; i < batch->job_count; i++)
		start = sooner_start(trial, option, from, trial->placements[i].end_seconds, start);
	for (size_t i = 0; i < batch->booking_count; i++)
		start = sooner_start(trial, option, from, batch->bookings[i].end_seconds, start);
	for (size_t i = 0; i < batch->cluster->class_count; i++)
		start = sooner_start(trial, option, from, batch->cluster->classes[i].wake_seconds,
		                     start);
	return start;
}

/* The last end so far on the option's one node. */
static double last_end_seconds(const struct trial *trial, const struct option *option)
{
	double seconds = 0;

	for (size_t job = 0; job < trial->batch->job_count; job++) {
		if (trial->shares[job * BRUTE_MOST_NODES].node == option->shares[0].node)
			seconds = fmax(seconds, trial->placements[job].end_seconds);
	}
	return seconds;
}

static void place(struct trial *trial, size_t job, const struct option *option, double from_seconds)
{
	const double start = earliest_start(trial, option,
	                                    trial->order_matters ? from_seconds
	                                                         : last_end_seconds(trial, option));
	double speed = INFINITY;

	for (size_t i = 0; i < option->share_count; i++) {
		trial->shares[job * BRUTE_MOST_NODES + i] = option->shares[i];
		speed = fmin(speed, class_speed(cluster_class_of(trial->batch->cluster,
		                                                 option->shares[i].node),
		                                trial->jobs[job].gpu_parts > 0));
	}
	trial->placements[job] =
		(struct placement){ job * BRUTE_MOST_NODES, option->share_count, start,
		                    start + trial->batch->jobs[job].work_seconds / speed };
}

static void extend(struct trial *trial, double from_seconds, double makespan_seconds)
{
	const double joules = audit_energy_joules(trial->batch, &trial->plan);
	bool complete = true;

	if (!at_most(joules, trial->best.energy_joules))
		return;
	for (size_t job = 0; job < trial->batch->job_count && (complete || trial->order_matters);
	     job++) {
		struct placement *placement = &trial->placements[job];

		for (size_t i = 0; i < trial->option_counts[job] && placement->share_count == 0;
		     i++) {
			complete = false;
			place(trial, job, &trial->options[job][i], from_seconds);
			extend(trial, placement->start_seconds,
			       fmax(makespan_seconds, placement->end_seconds));
			*placement = (struct placement){ 0 };
		}
	}
	if (complete && (!at_most(trial->best.energy_joules, joules) ||
	                 makespan_seconds < trial->best.makespan_seconds))
		trial->best = (struct optimum){ joules, makespan_seconds };
}

struct optimum brute_force(const struct batch *batch)
{
	struct trial trial = { .batch = batch, .best = { INFINITY, INFINITY } };

	ck_assert_uint_le(batch->job_count, BRUTE_MOST_JOBS);
	ck_assert_uint_le(batch->cluster->node_count, BRUTE_MOST_NODES);
	trial.plan = (struct plan){ .placements = trial.placements, .shares = trial.shares };
	for (size_t job = 0; job < batch->job_count; job++) {
		trial.jobs[job] = audit_settle(batch, batch->jobs[job]);
		trial.order_matters |=
			trial.jobs[job].shape.cpus > 0 || trial.jobs[job].shape.nodes > 1;
		list_options(&trial, job, 0, (struct option){ .share_count = 0 });
	}
	extend(&trial, 0, 0);
	return trial.best;
}
