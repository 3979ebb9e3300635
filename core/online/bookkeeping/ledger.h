/* ledger.h - the inside of an occupancy, for the code that schedules on it */

#ifndef CORE_ONLINE_BOOKKEEPING_LEDGER_H
#define CORE_ONLINE_BOOKKEEPING_LEDGER_H

#include "core/online/bookkeeping/idmap.h"
#include "core/online/bookkeeping/occupancy.h"
#include "core/plan/numbers.h"

/* Usable nodes with a free CPU, in the order in which equal nodes are filled. */
enum tier {
	TIER_ON_SHARED, /* never sleeps, and has a job */
	TIER_ON_EMPTY,
	TIER_AWAKE_SHARED, /* may sleep, but has a job */
	TIER_AWAKE_EMPTY,
	TIER_ASLEEP,
	TIER_COUNT,
	TIER_NONE = TIER_COUNT, /* full, or not usable */
};

static inline bool tier_may_sleep(enum tier tier)
{
	return tier >= TIER_AWAKE_SHARED;
}

static inline bool tier_is_shared(enum tier tier)
{
	return tier == TIER_ON_SHARED || tier == TIER_AWAKE_SHARED;
}

/* What jobs hold of one node. */
struct load {
	uint64_t cpus;
	struct extras extras;
};

struct class_ledger {
	struct nodeset *members;
	size_t first_word, end_word; /* the words of `members` that are not zero lie here */
	uint32_t weight;
	struct load load; /* of all its nodes */
	size_t node_count, usable_count;
	size_t sleeper_count; /* nodes that power saving may suspend */
	uint64_t free_cpus[TIER_COUNT], all_free_cpus;
};

/* A job, with a copy of the arrays that it points to. */
struct allocation {
	struct running_job job;
	uint64_t cpus; /* in all */
	struct extras *block;
};

enum outcome allocation_init(struct allocation *allocation, const struct running_job *job);
void allocation_release(struct allocation *allocation);

struct occupancy {
	struct cluster cluster; /* its nodes are `nodes`, with today's power states */
	struct node *nodes;
	struct load *loads;
	struct extras *capacities; /* what each node has, UINT64_MAX for no limit */
	enum tier *tiers;
	struct nodeset *tier_nodes[TIER_COUNT];
	struct nodeset *usable;
	struct class_ledger *classes;
	uint64_t free_cpus, usable_cpus;
	size_t usable_count;
	size_t overfull_count;
	bool limits_extras, has_gpus;

	struct allocation *allocations; /* in no order */
	size_t allocation_count, allocation_capacity;
	struct idmap allocation_by_id;
};

/* Adds a job on trial: it has no id, and ledger_pop() takes the latest one out again. */
enum outcome ledger_push(struct occupancy *occupancy, const struct running_job *job);
void ledger_pop(struct occupancy *occupancy);

/* How many of `nodes` are usable and of a class. NULL stands for all nodes. */
size_t ledger_count_nodes(const struct occupancy *occupancy, uint32_t class_index,
                          const struct nodeset *nodes);

/* Whether those of `nodes` that are usable are all alike. */
bool ledger_is_uniform(const struct occupancy *occupancy, const struct nodeset *nodes);

/* What a job without GPUs should leave of a node, so that its free GPUs can still be used. */
struct load ledger_gpu_reserve(const struct occupancy *occupancy, uint32_t node);

/* How much longer a job is expected to run; always above 0. One that has outrun its guess is given
 * as long again as it has had, up to its limit.
 */
static inline double allocation_remaining_seconds(const struct allocation *allocation,
                                                  double now_seconds)
{
	const struct running_job *job = &allocation->job;

	if (job->expected_end_seconds > now_seconds)
		return job->expected_end_seconds - now_seconds;

	const double elapsed_seconds = now_seconds - job->start_seconds;
	const double allowed_seconds = job->limit_end_seconds - now_seconds;
	const bool is_cut_short = allowed_seconds > 0 && allowed_seconds < elapsed_seconds;

	return greater(is_cut_short ? allowed_seconds : elapsed_seconds, 1);
}

static inline uint64_t left_of(uint64_t capacity, uint64_t held)
{
	return capacity > held ? capacity - held : 0;
}

/* Requests are cut to a size that no node has, so that their sums cannot overflow. */
static inline uint64_t load_clamp(uint64_t amount)
{
	const uint64_t most = UINT64_C(1) << 40;

	return amount < most ? amount : most;
}

static inline struct load load_of(uint32_t cpus, const struct extras_request *extras)
{
	const uint64_t memory_mb = load_clamp(extras->per_node.memory_mb) +
	                           load_clamp(load_clamp(extras->memory_mb_per_cpu) * cpus);

	return (struct load){ cpus, { memory_mb, load_clamp(extras->per_node.gpu_parts) } };
}

/* What a job holds of the node of one of its shares. */
static inline struct load running_job_load(const struct running_job *job, size_t share_index)
{
	const uint32_t cpus = job->shares[share_index].cpus;

	if (!job->share_extras)
		return load_of(cpus, &job->extras);
	return load_of(cpus,
	               &(struct extras_request){ .per_node = job->share_extras[share_index] });
}

static inline struct load load_plus(struct load a, struct load b)
{
	a.cpus += b.cpus;
	a.extras.memory_mb += b.extras.memory_mb;
	a.extras.gpu_parts += b.extras.gpu_parts;
	return a;
}

static inline struct load load_minus(struct load a, struct load b)
{
	a.cpus -= b.cpus;
	a.extras.memory_mb -= b.extras.memory_mb;
	a.extras.gpu_parts -= b.extras.gpu_parts;
	return a;
}

#endif
