/* occupancy.c - each node's load, and the free CPUs by class and tier */

#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/online/bookkeeping/ledger.h"

static inline enum tier tier_of(const struct occupancy *occupancy, uint32_t node,
                                uint64_t held_cpus, uint32_t node_cpus)
{
	const enum node_power power = occupancy->nodes[node].power;

	if (held_cpus >= node_cpus || !nodeset_has(occupancy->usable, node))
		return TIER_NONE;
	if (power == NODE_ALWAYS_ON)
		return held_cpus ? TIER_ON_SHARED : TIER_ON_EMPTY;
	if (held_cpus)
		return TIER_AWAKE_SHARED;
	return power == NODE_ASLEEP ? TIER_ASLEEP : TIER_AWAKE_EMPTY;
}

/* Brings a node's tier and the totals up to date, after any change to it. */
static inline void relist(struct occupancy *occupancy, uint32_t node, uint64_t old_held_cpus)
{
	const uint32_t class_index = occupancy->nodes[node].class_index;
	const uint32_t node_cpus = occupancy->cluster.classes[class_index].cpus;
	const uint64_t held_cpus = occupancy->loads[node].cpus;
	const enum tier old_tier = occupancy->tiers[node];
	const enum tier tier = tier_of(occupancy, node, held_cpus, node_cpus);
	const uint64_t old_free_cpus = old_tier == TIER_NONE ? 0 : node_cpus - old_held_cpus;
	const uint64_t free_cpus = tier == TIER_NONE ? 0 : node_cpus - held_cpus;
	struct class_ledger *class = &occupancy->classes[class_index];

	if (old_free_cpus) {
		nodeset_remove(occupancy->tier_nodes[old_tier], node);
		class->free_cpus[old_tier] -= old_free_cpus;
	}
	if (free_cpus) {
		nodeset_add(occupancy->tier_nodes[tier], node);
		class->free_cpus[tier] += free_cpus;
	}
	occupancy->tiers[node] = tier;
	class->all_free_cpus += free_cpus - old_free_cpus;
	occupancy->free_cpus += free_cpus - old_free_cpus;
	if (held_cpus > node_cpus || old_held_cpus > node_cpus)
		occupancy->overfull_count +=
			(size_t)(held_cpus > node_cpus) - (old_held_cpus > node_cpus);
}

static bool allocate(struct occupancy *occupancy, size_t node_count, size_t class_count)
{
	occupancy->nodes = calloc(node_count + 1, sizeof(*occupancy->nodes));
	occupancy->loads = calloc(node_count + 1, sizeof(*occupancy->loads));
	occupancy->capacities = calloc(node_count + 1, sizeof(*occupancy->capacities));
	occupancy->tiers = calloc(node_count + 1, sizeof(*occupancy->tiers));
	occupancy->classes = calloc(class_count + 1, sizeof(*occupancy->classes));
	occupancy->usable = nodeset_create(node_count);
	if (!occupancy->nodes || !occupancy->loads || !occupancy->capacities || !occupancy->tiers ||
	    !occupancy->classes || !occupancy->usable)
		return false;
	for (size_t tier = 0; tier < TIER_COUNT; tier++) {
		occupancy->tier_nodes[tier] = nodeset_create(node_count);
		if (!occupancy->tier_nodes[tier])
			return false;
	}
	for (size_t i = 0; i < class_count; i++) {
		occupancy->classes[i].members = nodeset_create(node_count);
		if (!occupancy->classes[i].members)
			return false;
	}
	return true;
}

static void enrol(struct occupancy *occupancy, uint32_t node, struct node description)
{
	struct class_ledger *class = &occupancy->classes[description.class_index];

	if (!class->end_word)
		class->first_word = node / NODESET_WORD_BITS;
	class->weight = description.weight;
	class->node_count++;
	class->end_word = node / NODESET_WORD_BITS + 1;
	class->sleeper_count += description.power != NODE_ALWAYS_ON;
	nodeset_add(class->members, node);
	occupancy->nodes[node] = description;
	occupancy->has_gpus |= cluster_class_of(&occupancy->cluster, node)->gpus > 0;
	occupancy->capacities[node] = (struct extras){ UINT64_MAX, UINT64_MAX };
	occupancy->tiers[node] = TIER_NONE;
	occupancy_set_usable(occupancy, node, true);
}

struct occupancy *occupancy_create(const struct cluster *cluster)
{
	struct occupancy *occupancy = calloc(1, sizeof(*occupancy));

	if (!occupancy)
		return NULL;
	occupancy->cluster = *cluster;
	if (!allocate(occupancy, cluster->node_count, cluster->class_count)) {
		occupancy_destroy(occupancy);
		return NULL;
	}
	occupancy->cluster.nodes = occupancy->nodes;
	for (uint32_t node = 0; node < cluster->node_count; node++)
		enrol(occupancy, node, cluster->nodes[node]);
	return occupancy;
}

void occupancy_destroy(struct occupancy *occupancy)
{
	if (!occupancy)
		return;
	for (size_t i = 0; i < occupancy->allocation_count; i++)
		allocation_release(&occupancy->allocations[i]);
	for (size_t i = 0; occupancy->classes && i < occupancy->cluster.class_count; i++)
		nodeset_destroy(occupancy->classes[i].members);
	for (size_t tier = 0; tier < TIER_COUNT; tier++)
		nodeset_destroy(occupancy->tier_nodes[tier]);
	idmap_release(&occupancy->allocation_by_id);
	nodeset_destroy(occupancy->usable);
	free(occupancy->allocations);
	free(occupancy->classes);
	free(occupancy->tiers);
	free(occupancy->capacities);
	free(occupancy->loads);
	free(occupancy->nodes);
	free(occupancy);
}

void occupancy_set_extras(struct occupancy *occupancy, uint32_t node, struct extras extras)
{
	occupancy->capacities[node] = extras;
	occupancy->limits_extras = true;
}

void occupancy_set_usable(struct occupancy *occupancy, uint32_t node, bool usable)
{
	struct class_ledger *class = &occupancy->classes[occupancy->nodes[node].class_index];

	if (usable == nodeset_has(occupancy->usable, node))
		return;
	if (usable) {
		nodeset_add(occupancy->usable, node);
		class->usable_count++;
		occupancy->usable_count++;
		occupancy->usable_cpus += cluster_class_of(&occupancy->cluster, node)->cpus;
	} else {
		nodeset_remove(occupancy->usable, node);
		class->usable_count--;
		occupancy->usable_count--;
		occupancy->usable_cpus -= cluster_class_of(&occupancy->cluster, node)->cpus;
	}
	relist(occupancy, node, occupancy->loads[node].cpus);
}

void occupancy_set_power(struct occupancy *occupancy, uint32_t node, enum node_power power)
{
	struct class_ledger *class = &occupancy->classes[occupancy->nodes[node].class_index];

	class->sleeper_count -= occupancy->nodes[node].power != NODE_ALWAYS_ON;
	class->sleeper_count += power != NODE_ALWAYS_ON;
	occupancy->nodes[node].power = power;
	relist(occupancy, node, occupancy->loads[node].cpus);
}

enum outcome allocation_init(struct allocation *allocation, const struct running_job *job)
{
	const size_t extras_size = job->share_extras ? job->share_count * sizeof(struct extras) : 0;
	struct extras *block = malloc(extras_size + (job->share_count + 1) * sizeof(struct share));

	if (!block)
		return OUTCOME_NO_MEMORY;

	struct share *shares = (struct share *)(block + extras_size / sizeof(*block));

	*allocation = (struct allocation){ .job = *job, .block = block };
	allocation->job.shares = shares;
	if (job->share_extras)
		allocation->job.share_extras = memcpy(block, job->share_extras, extras_size);
	for (size_t i = 0; i < job->share_count; i++) {
		shares[i] = job->shares[i];
		allocation->cpus += shares[i].cpus;
	}
	return OUTCOME_OK;
}

void allocation_release(struct allocation *allocation)
{
	free(allocation->block);
}

/* The job is a copy, so that the compiler knows that the loop does not change it. */
static inline void change_loads(struct occupancy *occupancy, const struct running_job job,
                                struct load (*change)(struct load, struct load))
{
	for (size_t i = 0; i < job.share_count; i++) {
		const uint32_t node = job.shares[i].node;
		const struct load load = running_job_load(&job, i), old = occupancy->loads[node];
		struct class_ledger *class =
			&occupancy->classes[occupancy->nodes[node].class_index];

		occupancy->loads[node] = change(old, load);
		class->load = change(class->load, load);
		relist(occupancy, node, old.cpus);
	}
}

enum outcome ledger_push(struct occupancy *occupancy, const struct running_job *job)
{
	if (!GROW(occupancy->allocations, occupancy->allocation_capacity,
	          occupancy->allocation_count) ||
	    allocation_init(&occupancy->allocations[occupancy->allocation_count], job) !=
	            OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	occupancy->allocation_count++;
	change_loads(occupancy, *job, load_plus);
	return OUTCOME_OK;
}

/* The last allocation takes the place of the one that leaves. */
static void evict(struct occupancy *occupancy, struct allocation *allocation)
{
	change_loads(occupancy, allocation->job, load_minus);
	allocation_release(allocation);
	*allocation = occupancy->allocations[--occupancy->allocation_count];
}

void ledger_pop(struct occupancy *occupancy)
{
	evict(occupancy, &occupancy->allocations[occupancy->allocation_count - 1]);
}

enum outcome occupancy_add(struct occupancy *occupancy, const struct running_job *job)
{
	if (ledger_push(occupancy, job) != OUTCOME_OK)
		return OUTCOME_NO_MEMORY;
	if (idmap_put(&occupancy->allocation_by_id, job->id, occupancy->allocation_count - 1) ==
	    OUTCOME_OK)
		return OUTCOME_OK;
	ledger_pop(occupancy);
	return OUTCOME_NO_MEMORY;
}

void occupancy_remove(struct occupancy *occupancy, uint64_t id)
{
	struct idmap *by_id = &occupancy->allocation_by_id;
	const size_t index = idmap_get(by_id, id);

	if (index == IDMAP_NONE)
		return;

	const size_t last = occupancy->allocation_count - 1;
	const uint64_t last_id = occupancy->allocations[last].job.id;

	if (idmap_get(by_id, last_id) == last)
		(void)idmap_put(by_id, last_id, index);
	idmap_remove(by_id, id);
	evict(occupancy, &occupancy->allocations[index]);
}

const struct running_job *occupancy_find(const struct occupancy *occupancy, uint64_t id)
{
	const size_t index = idmap_get(&occupancy->allocation_by_id, id);

	return index == IDMAP_NONE ? NULL : &occupancy->allocations[index].job;
}

size_t ledger_count_nodes(const struct occupancy *occupancy, uint32_t class_index,
                          const struct nodeset *nodes)
{
	const struct class_ledger *class = &occupancy->classes[class_index];
	size_t count = 0;

	if (!nodes)
		return class->usable_count;
	for (size_t word = class->first_word; word < class->end_word; word++)
		count += (size_t)__builtin_popcountll(nodes->words[word] &
		                                      class->members->words[word] &
		                                      occupancy->usable->words[word]);
	return count;
}

bool ledger_is_uniform(const struct occupancy *occupancy, const struct nodeset *nodes)
{
	const struct node_class *first = NULL;

	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		if (!ledger_count_nodes(occupancy, i, nodes))
			continue;
		if (!first)
			first = &occupancy->cluster.classes[i];
		else if (!class_equal(first, &occupancy->cluster.classes[i]))
			return false;
	}
	return true;
}

/* For each free GPU a CPU, and a quarter of the GPU's even share of the node if that is more. */
struct load ledger_gpu_reserve(const struct occupancy *occupancy, uint32_t node)
{
	const struct node_class *class = cluster_class_of(&occupancy->cluster, node);
	const uint64_t busy_gpus = occupancy->loads[node].extras.gpu_parts / GPU_PARTS;
	const uint64_t memory_mb = occupancy->capacities[node].memory_mb;

	if (busy_gpus >= class->gpus)
		return (struct load){ 0 };

	const uint64_t free_gpus = class->gpus - busy_gpus, parts = UINT64_C(4) * class->gpus;
	const uint64_t cpus = free_gpus * class->cpus / parts;

	return (struct load){
		.cpus = cpus > free_gpus ? cpus : free_gpus,
		.extras.memory_mb = load_clamp(memory_mb) / parts * free_gpus,
	};
}

double shares_speed(const struct cluster *cluster, const struct share *shares, size_t share_count,
                    bool asks_for_gpus)
{
	double speed = INFINITY;

	for (size_t i = 0; i < share_count; i++)
		speed = lesser(speed, class_speed(cluster_class_of(cluster, shares[i].node),
		                                  asks_for_gpus));
	return speed;
}

double shares_joules(const struct occupancy *occupancy, const struct share *shares,
                     size_t share_count, double work_seconds, bool asks_for_gpus)
{
	const struct cluster *cluster = &occupancy->cluster;
	double watts = 0, wake_joules = 0;

	for (const struct share *share = shares; share < shares + share_count; share++) {
		const struct node_class *class = cluster_class_of(cluster, share->node);
		const enum node_power power = cluster->nodes[share->node].power;

		watts += class_job_watts(class, share->cpus, (double)share->gpu_parts / GPU_PARTS,
		                         power != NODE_ALWAYS_ON);
		if (power == NODE_ASLEEP && !occupancy->loads[share->node].cpus)
			wake_joules += class_wake_joules(class);
	}
	return watts * work_seconds / shares_speed(cluster, shares, share_count, asks_for_gpus) +
	       wake_joules;
}
