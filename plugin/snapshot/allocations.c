/* allocations.c - the nodes and the running jobs, copied out of Slurm */

#include "plugin/snapshot/allocations.h"

#include <math.h>
#include <stdlib.h>

#include "plugin/slurm/clock.h"
#include "plugin/slurm/energy_counter.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/mask.h"
#include "plugin/slurm/power_saving.h"
#include "plugin/slurm/reason.h"
#include "plugin/slurm/selection.h"
#include "plugin/snapshot/job_request.h"

struct copier {
	struct allocations *allocations;
	const struct inventory *inventory;
	struct history *history;
	struct share *shares;  /* the allocations' scratch */
	struct extras *extras; /* likewise */
};

static struct copier copier_of(struct allocations *allocations, const struct inventory *inventory,
                               struct history *history)
{
	return (struct copier){ allocations, inventory, history, allocations->scratch_shares,
		                allocations->scratch_extras };
}

static const node_record_t *record_of(const struct copier *copier, uint32_t node)
{
	return node_record_table_ptr[copier->inventory->nodes[node].slurm_index];
}

/* Fills the copier's shares with the whole of each of `nodes`, in Slurm's order. */
static size_t share_out(const struct copier *copier, bitstr_t *nodes)
{
	const struct inventory *inventory = copier->inventory;
	const int64_t first = bit_ffs(nodes), last = MIN(bit_fls(nodes), node_record_count - 1);
	size_t count = 0;

	for (int64_t i = MAX(first, 0); i <= last; i++) {
		if (bit_test(nodes, i) && node_record_table_ptr[i]) {
			const uint32_t node = inventory->node_at[i];

			copier->shares[count++] =
				(struct share){ .node = node, .cpus = inventory->nodes[node].cpus };
		}
	}
	return count;
}

/* Fills the copier's shares and extras with what Slurm has given a job. */
static size_t copy_shares(const struct copier *copier, const job_record_t *job)
{
	const size_t count = share_out(copier, job->node_bitmap);
	const job_resources_t *resources = job->job_resrcs;
	const bool itemised = resources && resources->nhosts == count;

	for (size_t i = 0; i < count; i++) {
		struct share *share = &copier->shares[i];
		const node_record_t *node = record_of(copier, share->node);

		if (itemised)
			share->cpus = selection_cpus_taken(job, node, (uint32_t)i);
		share->gpu_parts = gres_allocated_gpu_parts(job, node, i);
		copier->extras[i] = (struct extras){
			.memory_mb = itemised && resources->memory_allocated
			                     ? resources->memory_allocated[i]
			                     : 0,
			.gpu_parts = share->gpu_parts,
		};
		copier->allocations->busy_cpus[share->node] += share->cpus;
		copier->allocations->busy_extras[share->node].gpu_parts += share->gpu_parts;
		copier->allocations->busy_extras[share->node].memory_mb +=
			copier->extras[i].memory_mb;
	}
	return count;
}

static void meter_node(const struct copier *copier, uint32_t node)
{
	copier->allocations->node_watts[node] = power_watts(
		record_of(copier, node), cluster_class_of(&copier->inventory->cluster, node),
		copier->allocations->added_watts[node]);
}

/* Adds a job's shares to their nodes' watts. Returns the longest that one of them takes to wake. */
static double meter_shares(const struct copier *copier, size_t share_count)
{
	double wake_seconds = 0;

	for (size_t i = 0; i < share_count; i++) {
		const struct share share = copier->shares[i];
		const struct node_class *class =
			cluster_class_of(&copier->inventory->cluster, share.node);

		nodeset_add(copier->allocations->busy, share.node);
		copier->allocations->added_watts[share.node] +=
			class_added_watts(class, share.cpus, (double)share.gpu_parts / GPU_PARTS);
		wake_seconds = fmax(wake_seconds, class->wake_seconds);
	}
	return wake_seconds;
}

/* A job on the copier's shares, as if it had run since `start_seconds` and had no limit. */
static struct running_job running_job_of(const struct copier *copier, const job_record_t *job,
                                         size_t share_count, double start_seconds)
{
	const bool asks_for_gpus = gres_job_asks_for_gpus(job);
	const double run_seconds = job_request_work_seconds(job, copier->history->runtimes) /
	                           shares_speed(&copier->inventory->cluster, copier->shares,
	                                        share_count, asks_for_gpus);

	return (struct running_job){
		.id = job_request_id(job),
		.shares = copier->shares,
		.share_count = share_count,
		.share_extras = copier->extras,
		.start_seconds = start_seconds,
		.expected_end_seconds = start_seconds + run_seconds,
		.asks_for_gpus = asks_for_gpus,
		.limit_end_seconds = INFINITY,
	};
}

/* A job that gang scheduling has suspended takes its room back when the other ends, and nobody
 * knows when its own limit will be up. One that an admin has suspended has priority 0, and no
 * claim.
 */
static enum outcome add_suspended(const struct copier *copier, const job_record_t *job)
{
	const size_t share_count = copy_shares(copier, job);

	if (!share_count || !job->priority)
		return OUTCOME_OK;

	const struct running_job resumed = running_job_of(
		copier, job, share_count, copier->allocations->seconds - (double)job->pre_sus_time);

	return occupancy_add(copier->allocations->occupancy, &resumed);
}

static enum outcome add_running(const struct copier *copier, const job_record_t *job)
{
	const size_t share_count = copy_shares(copier, job);

	if (!share_count)
		return OUTCOME_OK;

	const double wake_seconds = meter_shares(copier, share_count);
	const double start = (double)job->start_time;
	const double paused = IS_JOB_CONFIGURING(job)
	                              ? fmax(wake_seconds, copier->allocations->seconds - start)
	                              : (double)job->tot_sus_time;
	struct running_job running = running_job_of(copier, job, share_count, start);

	if (isfinite(job_request_limit_seconds(job)))
		running.limit_end_seconds =
			(double)job->end_time + job_request_overrun_seconds(job);
	running.expected_end_seconds =
		fmin(running.expected_end_seconds + paused, running.limit_end_seconds);
	return occupancy_add(copier->allocations->occupancy, &running);
}

/* Slurm starts nothing on a node while any job is completing there, so the job fills it. It is
 * expected to take as long again as it has.
 */
static enum outcome add_completing(const struct copier *copier, const job_record_t *job)
{
	struct allocations *allocations = copier->allocations;
	const size_t share_count =
		share_out(copier, job->node_bitmap_cg ? job->node_bitmap_cg : job->node_bitmap);
	const double end_seconds =
		allocations->seconds + fmax(floor(allocations->seconds - (double)job->end_time), 0);
	const struct running_job leaving = {
		.id = job_request_id(job),
		.shares = copier->shares,
		.share_count = share_count,
		.start_seconds = (double)job->start_time,
		.expected_end_seconds = end_seconds,
		.limit_end_seconds = end_seconds + 1,
	};

	allocations->nodes_completing = true;
	return share_count ? occupancy_add(allocations->occupancy, &leaving) : OUTCOME_OK;
}

/* Ends are known to the second, so each is learnt once its second is over. Those from before
 * a restart are in the saved history.
 */
static void learn_from(const struct copier *copier, const job_record_t *job)
{
	if (!copier->history->learnt_until || job->end_time < copier->history->learnt_until ||
	    job->end_time >= (time_t)copier->allocations->seconds || IS_JOB_NODE_FAILED(job))
		return;

	const size_t share_count = share_out(copier, job->node_bitmap);

	if (!share_count)
		return;

	const double ran_seconds = (double)(job->end_time - job->start_time - job->tot_sus_time);
	const double work_seconds =
		fmax(ran_seconds, 1) * shares_speed(&copier->inventory->cluster, copier->shares,
	                                            share_count, gres_job_asks_for_gpus(job));

	runtimes_learn(copier->history->runtimes, job_request_runtime_key(job), work_seconds);
}

static void note_pending(struct allocations *allocations, const job_record_t *job)
{
	const double begin = (double)job->details->begin_time;

	allocations->jobs_pending = true;
	allocations->ready_count += job->priority && begin <= allocations->seconds &&
	                            job->state_reason != WAIT_DEPENDENCY;
	if (begin > allocations->seconds)
		allocations->next_begin_seconds = fmin(allocations->next_begin_seconds, begin);
}

static enum outcome add_job(const struct copier *copier, const job_record_t *job)
{
	struct allocations *allocations = copier->allocations;

	if (!job->details)
		return OUTCOME_OK;
	if (job->details->exc_node_bitmap || reason_is_ours(job))
		allocations->marked_ids[allocations->marked_count++] = job->job_id;
	allocations->masks_left |= reason_is_ours(job) || mask_is_certain(job);
	if (IS_JOB_PENDING(job)) {
		note_pending(allocations, job);
		if (hold_history_see_pending(&copier->history->holds, job) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
	}
	if (!job->node_bitmap || !job->part_ptr)
		return OUTCOME_OK;
	if (!IS_JOB_PENDING(job) &&
	    hold_history_see_started(&copier->history->holds, job, copier->history->learnt_until,
	                             allocations->seconds, &allocations->holds) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	if (IS_JOB_FINISHED(job))
		learn_from(copier, job);
	if (IS_JOB_COMPLETING(job))
		return add_completing(copier, job);
	if (IS_JOB_SUSPENDED(job))
		return add_suspended(copier, job);
	return IS_JOB_RUNNING(job) ? add_running(copier, job) : OUTCOME_OK;
}

static enum outcome add_jobs(const struct copier *copier)
{
	list_itr_t *iterator = list_iterator_create(job_list);
	enum outcome outcome = OUTCOME_OK;

	hold_history_forget(&copier->history->holds);
	stored_comment_retry(&copier->history->comments);
	for (const job_record_t *job; outcome == OUTCOME_OK && (job = list_next(iterator));)
		outcome = add_job(copier, job);
	list_iterator_destroy(iterator);
	copier->history->learnt_until = (time_t)copier->allocations->seconds;
	return outcome;
}

static void add_nodes(const struct copier *copier)
{
	struct allocations *allocations = copier->allocations;

	for (uint32_t node = 0; node < allocations->usable->node_count; node++) {
		const int index = copier->inventory->nodes[node].slurm_index;
		const node_record_t *record = node_record_table_ptr[index];
		const struct extras extras = {
			.memory_mb = copier->inventory->nodes[node].memory_mb,
			.gpu_parts = copier->inventory->nodes[node].gpu_parts,
		};

		occupancy_set_extras(allocations->occupancy, node, extras);
		allocations->nodes_planned |= (record->node_state & NODE_STATE_PLANNED) != 0;
		if (bit_test(avail_node_bitmap, index) && !bit_test(rs_node_bitmap, index))
			nodeset_add(allocations->usable, node);
	}
}

/* After a restart, Slurm counts a node as available only once it has heard from it. A busy one is
 * still worth waiting for, or held jobs would go to whichever nodes answer first.
 */
static bool is_only_silent(const node_record_t *node)
{
	return (IS_NODE_NO_RESPOND(node) || IS_NODE_UNKNOWN(node)) && !IS_NODE_DOWN(node) &&
	       !IS_NODE_DRAIN(node) && !IS_NODE_FAIL(node) && !IS_NODE_COMPLETING(node);
}

/* A node that is falling asleep is taken to have a job until it can be woken, so that a held job
 * does not lose it. No real job has such an id.
 */
static enum outcome add_falling_asleep(const struct copier *copier, uint32_t node)
{
	struct allocations *allocations = copier->allocations;
	const struct share share = { .node = node, .cpus = copier->inventory->nodes[node].cpus };
	const double end_seconds =
		allocations->seconds + power_suspend_seconds(record_of(copier, node));

	nodeset_add(allocations->usable, node);
	return occupancy_add(allocations->occupancy, &(struct running_job){
							     .id = node,
							     .shares = &share,
							     .share_count = 1,
							     .start_seconds = allocations->seconds,
							     .expected_end_seconds = end_seconds,
							     .limit_end_seconds = end_seconds,
						     });
}

/* What depends on the jobs found. A sleeping node that has a job is as good as woken. */
static enum outcome finish_nodes(const struct copier *copier)
{
	struct allocations *allocations = copier->allocations;

	for (uint32_t node = 0; node < allocations->usable->node_count; node++) {
		const node_record_t *record = record_of(copier, node);

		if (nodeset_has(allocations->busy, node) && is_only_silent(record))
			nodeset_add(allocations->usable, node);
		if (power_is_falling_asleep(record) &&
		    add_falling_asleep(copier, node) != OUTCOME_OK)
			return OUTCOME_NO_MEMORY;
		if (!nodeset_has(allocations->usable, node))
			occupancy_set_usable(allocations->occupancy, node, false);
		if ((IS_NODE_POWERED_DOWN(record) || power_is_falling_asleep(record)) &&
		    !nodeset_has(allocations->busy, node))
			occupancy_set_power(allocations->occupancy, node, NODE_ASLEEP);
		allocations->measured_watts[node] = counter_watts(record, allocations->seconds);
		meter_node(copier, node);
	}
	return OUTCOME_OK;
}

static int oversubscribes(void *item, void *key)
{
	const part_record_t *partition = item;

	(void)key;
	return (partition->max_share & ~SHARED_FORCE) > 1;
}

static bool is_full(const struct copier *copier)
{
	const struct allocations *allocations = copier->allocations;

	for (uint32_t node = 0; node < allocations->usable->node_count; node++) {
		if (nodeset_has(allocations->usable, node) &&
		    allocations->busy_cpus[node] < copier->inventory->nodes[node].cpus)
			return false;
	}
	return bit_ffs(rs_node_bitmap) < 0 && !slurm_preemption_enabled() &&
	       !list_find_first(part_list, oversubscribes, NULL);
}

static uint64_t other_counts(void)
{
	const diag_stats_t *stats = &slurmctld_diag_stats;
	const uint32_t ended = stats->jobs_completed + stats->jobs_canceled + stats->jobs_failed;

	return idmap_mix(idmap_mix(ended, (uint64_t)bit_set_count(cg_node_bitmap) << 32),
	                 (uint64_t)bit_set_count(avail_node_bitmap));
}

bool allocations_are_current(const struct allocations *allocations, uint32_t own_starts)
{
	return slurmctld_diag_stats.jobs_started == allocations->jobs_started + own_starts &&
	       other_counts() == allocations->other_counts;
}

static struct allocations *allocations_create(const struct cluster *cluster)
{
	struct allocations *allocations = malloc(sizeof(*allocations));

	if (!allocations)
		return NULL;
	*allocations = (struct allocations){
		.seconds = wall_seconds(),
		.occupancy = occupancy_create(cluster),
		.usable = nodeset_create(cluster->node_count),
		.busy = nodeset_create(cluster->node_count),
		.busy_cpus = calloc(cluster->node_count + 1, sizeof(uint32_t)),
		.busy_extras = calloc(cluster->node_count + 1, sizeof(struct extras)),
		.added_watts = calloc(cluster->node_count + 1, sizeof(double)),
		.node_watts = calloc(cluster->node_count + 1, sizeof(double)),
		.measured_watts = calloc(cluster->node_count + 1, sizeof(double)),
		.next_begin_seconds = INFINITY,
		.jobs_started = slurmctld_diag_stats.jobs_started,
		.other_counts = other_counts(),
		.marked_ids = calloc((size_t)list_count(job_list) + 1, sizeof(uint32_t)),
		.scratch_shares = calloc(cluster->node_count + 1, sizeof(struct share)),
		.scratch_extras = calloc(cluster->node_count + 1, sizeof(struct extras)),
	};
	if (allocations->occupancy && allocations->usable && allocations->busy &&
	    allocations->busy_cpus && allocations->busy_extras && allocations->added_watts &&
	    allocations->node_watts && allocations->measured_watts && allocations->marked_ids &&
	    allocations->scratch_shares && allocations->scratch_extras)
		return allocations;
	allocations_destroy(allocations);
	return NULL;
}

struct allocations *allocations_copy(const struct inventory *inventory, struct history *history)
{
	struct allocations *allocations = allocations_create(&inventory->cluster);

	if (!allocations)
		return NULL;

	const struct copier copier = copier_of(allocations, inventory, history);

	add_nodes(&copier);
	if (add_jobs(&copier) != OUTCOME_OK || finish_nodes(&copier) != OUTCOME_OK) {
		allocations_destroy(allocations);
		return NULL;
	}
	allocations->is_full = is_full(&copier);
	return allocations;
}

void allocations_count_start(struct allocations *allocations, const struct inventory *inventory,
                             const job_record_t *job)
{
	const struct copier copier = copier_of(allocations, inventory, NULL);
	const size_t share_count = copy_shares(&copier, job);

	meter_shares(&copier, share_count);
	for (size_t i = 0; i < share_count; i++)
		meter_node(&copier, copier.shares[i].node);
}

void allocations_destroy(struct allocations *allocations)
{
	if (!allocations)
		return;
	occupancy_destroy(allocations->occupancy);
	nodeset_destroy(allocations->usable);
	nodeset_destroy(allocations->busy);
	free(allocations->busy_cpus);
	free(allocations->busy_extras);
	free(allocations->added_watts);
	free(allocations->node_watts);
	free(allocations->measured_watts);
	free(allocations->marked_ids);
	free(allocations->scratch_shares);
	free(allocations->scratch_extras);
	free(allocations);
}
