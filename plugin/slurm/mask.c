/* mask.c - masks that keep Slurm from starting a waiting job on some nodes */

#include "plugin/slurm/mask.h"

#include "plugin/slurm/reason.h"

static void forget(struct named_nodes *slot)
{
	xfree(slot->host_list);
	FREE_NULL_BITMAP(slot->nodes);
}

void fences_clear(struct fences *fences)
{
	for (size_t i = 0; i < FENCE_CACHE_SIZE; i++)
		forget(&fences->cache[i]);
}

void fences_enter_epoch(struct fences *fences, uint64_t epoch)
{
	if (fences->epoch != epoch)
		fences_clear(fences);
	fences->epoch = epoch;
}

/* Good until the next call. */
static bitstr_t *nodes_named(struct fences *fences, char *host_list)
{
	size_t hash = 0;

	for (const char *c = host_list; *c; c++)
		hash = hash * 31 + (unsigned char)*c;

	struct named_nodes *slot = &fences->cache[hash % FENCE_CACHE_SIZE];

	if (xstrcmp(slot->host_list, host_list)) {
		forget(slot);
		slot->host_list = xstrdup(host_list);
		slot->nodes = compat_nodes_named(host_list);
	}
	return slot->nodes;
}

static bool excludes_nodes(const job_details_t *details)
{
	return details->exc_nodes && details->exc_nodes[0];
}

/* Slurm turns a --nodelist longer than the job into an exclusion of all other nodes. */
static bool chooses_among_nodes(const job_details_t *details)
{
	return details->req_nodes && details->req_nodes[0] && !details->req_node_bitmap;
}

void fence_drop_own_exclusions(struct fences *fences, const job_record_t *job, bitstr_t *nodes)
{
	if (excludes_nodes(job->details))
		bit_and_not(nodes, nodes_named(fences, job->details->exc_nodes));
	if (chooses_among_nodes(job->details))
		bit_and(nodes, nodes_named(fences, job->details->req_nodes));
}

void fence_set(struct fences *fences, job_record_t *job, bitstr_t *excluded)
{
	job_details_t *details = job->details;

	if (!details)
		return;
	FREE_NULL_BITMAP(details->exc_node_bitmap);
	if (!excluded && !excludes_nodes(details) && !chooses_among_nodes(details))
		return;

	bitstr_t *mask = excluded ? bit_copy(excluded) : bit_alloc(node_record_count);

	bit_not(mask);
	fence_drop_own_exclusions(fences, job, mask);
	bit_not(mask);
	details->exc_node_bitmap = mask;
}

bool fence_is_certain(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return details->exc_node_bitmap && !excludes_nodes(details) &&
	       !chooses_among_nodes(details);
}

void fences_lift_all(struct fences *fences)
{
	list_itr_t *iterator = list_iterator_create(job_list);

	for (job_record_t *job; (job = list_next(iterator));) {
		if (job->details && job->details->exc_node_bitmap)
			fence_set(fences, job, NULL);
		reason_withdraw(job);
	}
	list_iterator_destroy(iterator);
}
