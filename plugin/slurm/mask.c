/* mask.c - masks that keep Slurm from starting a waiting job on some nodes */

#include "plugin/slurm/mask.h"

#include "plugin/slurm/reason.h"

static void forget(struct named_nodes *slot)
{
	xfree(slot->host_list);
	FREE_NULL_BITMAP(slot->nodes);
}

void masks_clear(struct masks *masks)
{
	for (size_t i = 0; i < MASK_CACHE_SIZE; i++)
		forget(&masks->cache[i]);
}

void masks_enter_epoch(struct masks *masks, uint64_t epoch)
{
	if (masks->epoch != epoch)
		masks_clear(masks);
	masks->epoch = epoch;
}

/* Good until the next call. */
static bitstr_t *nodes_named(struct masks *masks, char *host_list)
{
	size_t hash = 0;

	for (const char *c = host_list; *c; c++)
		hash = hash * 31 + (unsigned char)*c;

	struct named_nodes *slot = &masks->cache[hash % MASK_CACHE_SIZE];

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

void mask_drop_own_exclusions(struct masks *masks, const job_record_t *job, bitstr_t *nodes)
{
	if (excludes_nodes(job->details))
		bit_and_not(nodes, nodes_named(masks, job->details->exc_nodes));
	if (chooses_among_nodes(job->details))
		bit_and(nodes, nodes_named(masks, job->details->req_nodes));
}

void mask_set(struct masks *masks, job_record_t *job, bitstr_t *nodes)
{
	job_details_t *details = job->details;

	if (!details)
		return;
	FREE_NULL_BITMAP(details->exc_node_bitmap);
	if (!nodes && !excludes_nodes(details) && !chooses_among_nodes(details))
		return;

	bitstr_t *mask = nodes ? bit_copy(nodes) : bit_alloc(node_record_count);

	if (!nodes)
		bit_not(mask);
	mask_drop_own_exclusions(masks, job, mask);
	bit_not(mask);
	details->exc_node_bitmap = mask;
}

bool mask_is_certain(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return details->exc_node_bitmap && !excludes_nodes(details) &&
	       !chooses_among_nodes(details);
}

void masks_lift_all(struct masks *masks)
{
	list_itr_t *iterator = list_iterator_create(job_list);

	for (job_record_t *job; (job = list_next(iterator));) {
		if (job->details && job->details->exc_node_bitmap)
			mask_set(masks, job, NULL);
		reason_withdraw(job);
	}
	list_iterator_destroy(iterator);
}
