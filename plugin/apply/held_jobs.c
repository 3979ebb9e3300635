/* held_jobs.c - asking Slurm whether held jobs have room, and would still have */

#include "plugin/apply/held_jobs.h"

#include "core/array.h"
#include "plugin/slurm/node_filter.h"

enum {
	MOST_HELD_REQUESTS = 1024
};

struct held_request {
	const struct fit *fit;
	struct route route; /* of its first job */
	bitstr_t *nodes;    /* that were open to it */
	bool has_room;
	size_t protected_count;
	bool would_lose_room;
};

void held_jobs_clear(struct held_jobs *held)
{
	for (size_t i = 0; i < held->count; i++)
		FREE_NULL_BITMAP(held->requests[i].nodes);
	free(held->requests);
	held_usage_clear(&held->usage);
	*held = (struct held_jobs){ 0 };
}

static bool has_room(job_record_t *job, const struct fit *fit, bitstr_t *nodes)
{
	bitstr_t *sample = node_filter_sample(nodes, fit->most_nodes);
	const bool found = selection_finds_room(job, sample) ||
	                   (!bit_equal(sample, nodes) && selection_finds_room(job, nodes));

	FREE_NULL_BITMAP(sample);
	return found;
}

static struct held_request *request_of(struct held_jobs *held, const struct attempt *attempt,
                                       const struct fit *fit, bitstr_t *open)
{
	for (size_t i = held->count; i-- > 0;) {
		if (held->requests[i].fit == fit && bit_equal(held->requests[i].nodes, open))
			return &held->requests[i];
	}
	if (held->count == MOST_HELD_REQUESTS || !GROW(held->requests, held->capacity, held->count))
		return NULL;
	held->requests[held->count] = (struct held_request){
		.fit = fit,
		.route = *attempt->route,
		.nodes = bit_copy(open),
		.has_room = has_room(attempt->job, fit, open),
	};
	return &held->requests[held->count++];
}

bool held_jobs_add(struct held_jobs *held, const struct attempt *attempt, const struct fit *fit,
                   bitstr_t *open, size_t protected_count)
{
	struct held_request *request = request_of(held, attempt, fit, open);

	if (!request || !request->has_room)
		return false;
	request->protected_count += protected_count;
	return !protected_count ||
	       held_usage_add(&held->usage, attempt->job, fit->most_cpus, protected_count);
}

static uint64_t free_cpus(bitstr_t *nodes, const struct inventory *inventory,
                          const struct allocations *allocations)
{
	uint64_t cpus = 0;

	for (size_t i = 0; i < inventory->cluster.node_count; i++) {
		const struct inventory_node *node = &inventory->nodes[i];

		if (bit_test(nodes, node->slurm_index))
			cpus += node->cpus - MIN(allocations->busy_cpus[i], node->cpus);
	}
	return cpus;
}

static uint64_t cpus_counted_on(const struct held_jobs *held, bitstr_t *nodes)
{
	uint64_t cpus = 0;

	for (size_t i = 0; i < held->count; i++) {
		const struct held_request *request = &held->requests[i];

		if (bit_overlap_any(request->nodes, nodes))
			cpus += request->protected_count * request->fit->most_cpus;
	}
	return cpus;
}

static bool still_has_room(const struct held_request *request, bitstr_t *nodes)
{
	job_record_t *job = admission_find_pending(request->route.job_id);

	if (!job || !route_take(&request->route, job))
		return false;

	const bool found = has_room(job, request->fit, nodes);

	route_leave(job);
	return found;
}

/* Slurm tests one job, so the count of CPUs answers for the rest. The nodes taken count for none.
 */
bool held_jobs_would_lose_room(struct held_jobs *held, bitstr_t *taken,
                               const struct inventory *inventory,
                               const struct allocations *allocations)
{
	bool any = false;

	for (size_t i = 0; i < held->count; i++) {
		struct held_request *request = &held->requests[i];

		if (!request->protected_count || !bit_overlap_any(request->nodes, taken))
			continue;

		bitstr_t *left = bit_copy(request->nodes);

		bit_and_not(left, taken);
		request->would_lose_room = free_cpus(left, inventory, allocations) <
		                                   cpus_counted_on(held, request->nodes) ||
		                           !still_has_room(request, left);
		any |= request->would_lose_room;
		FREE_NULL_BITMAP(left);
	}
	return any;
}

bool held_jobs_include(const struct held_jobs *held, const struct fit *fit)
{
	for (size_t i = 0; i < held->count; i++) {
		if (held->requests[i].fit == fit && held->requests[i].would_lose_room)
			return true;
	}
	return false;
}
