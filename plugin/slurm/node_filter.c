/* node_filter.c - the nodes that a job may use, before any test of its size */

#include "plugin/slurm/node_filter.h"

#include <string.h>

#include "plugin/slurm/handling.h"

/* Slurm settles "[a|b]" as it chooses. Each node that it may choose has one of the features. */
static void drop_featureless(const job_details_t *details, bitstr_t *nodes)
{
	list_itr_t *iterator = list_iterator_create(details->feature_list_use);
	bitstr_t *featured = bit_alloc(node_record_count);

	for (const job_feature_t *feature; (feature = list_next(iterator));) {
		if (feature->node_bitmap_avail)
			bit_or(featured, feature->node_bitmap_avail);
	}
	list_iterator_destroy(iterator);
	bit_and(nodes, featured);
	FREE_NULL_BITMAP(featured);
}

void node_filter_drop_unwanted(struct masks *masks, job_record_t *job, bitstr_t *nodes)
{
	const job_details_t *details = job->details;
	bool has_alternatives = false;

	mask_drop_own_exclusions(masks, job, nodes);
	compat_drop_external(job, nodes);
	if (!details->feature_list_use)
		return;
	if (valid_feature_counts(job, false, nodes, &has_alternatives) != SLURM_SUCCESS)
		bit_clear_all(nodes);
	else if (has_alternatives && details->features_use && !strchr(details->features_use, '*'))
		drop_featureless(details, nodes);
}

bitstr_t *node_filter_permitted(struct masks *masks, job_record_t *job)
{
	bitstr_t *partition = job->part_ptr->node_bitmap;
	bitstr_t *nodes = partition ? bit_copy(partition) : bit_alloc(node_record_count);

	node_filter_drop_unwanted(masks, job, nodes);
	if (job->resv_name)
		compat_drop_reserved(job, nodes);
	return nodes;
}

bitstr_t *node_filter_ready(job_record_t *job, bitstr_t *nodes)
{
	bitstr_t *ready = bit_copy(nodes);

	bit_and(ready, avail_node_bitmap);
	bit_and(ready, share_node_bitmap);
	bit_and_not(ready, cg_node_bitmap);
	bit_and_not(ready, rs_node_bitmap);
	if (job->reboot || (compat_takes_whole_nodes(job) && !handling_may_oversubscribe(job)))
		bit_and(ready, idle_node_bitmap);
	if (bit_ffs(ready) >= 0) {
		compat_drop_reserved(job, ready);
		compat_drop_exhausted(job, ready);
	}
	return ready;
}

bitstr_t *node_filter_expected(bitstr_t *nodes)
{
	bitstr_t *expected = bit_copy(avail_node_bitmap);

	bit_or(expected, rs_node_bitmap);
	bit_and(expected, nodes);
	return expected;
}

/* Adds the first of `nodes` to `sample`, and returns how many it still lacks. */
static uint32_t add_first(bitstr_t *sample, bitstr_t *nodes, uint32_t count)
{
	const int64_t last = bit_fls(nodes);

	for (int64_t i = MAX(bit_ffs(nodes), 0); count && i <= last; i++) {
		if (bit_test(nodes, i) && !bit_test(sample, i)) {
			bit_set(sample, i);
			count--;
		}
	}
	return count;
}

bitstr_t *node_filter_sample(bitstr_t *nodes, uint32_t count)
{
	bitstr_t *sample = bit_alloc(node_record_count), *idle = bit_copy(nodes);

	bit_and(idle, idle_node_bitmap);
	add_first(sample, nodes, add_first(sample, idle, count));
	FREE_NULL_BITMAP(idle);
	return sample;
}

static int may_refill_from(void *item, void *nodes)
{
	const slurmctld_resv_t *reservation = item;
	bitstr_t *source = reservation->part_ptr ? reservation->part_ptr->node_bitmap : NULL;

	return (reservation->flags & RESERVE_FLAG_REPLACE) &&
	       (!source || bit_overlap_any(source, nodes));
}

bool node_filter_may_refill_reservation(bitstr_t *nodes)
{
	return list_find_first(resv_list, may_refill_from, nodes);
}

static time_t earlier(time_t known, time_t time)
{
	return known && known < time ? known : time;
}

/* A reservation that floats is always as far off, and stores that distance as its start. */
struct reserved_times node_filter_reserved_times(const job_record_t *job, bitstr_t *nodes,
                                                 time_t from)
{
	struct reserved_times times = { 0 };
	const time_t now = time(NULL);

	if (!list_count(resv_list))
		return times;

	list_itr_t *iterator = list_iterator_create(resv_list);

	for (const slurmctld_resv_t *other; (other = list_next(iterator));) {
		if (other == job->resv_ptr || other->end_time <= now ||
		    (other->flags & RESERVE_FLAG_TIME_FLOAT) || !other->node_bitmap ||
		    !bit_overlap_any(other->node_bitmap, nodes))
			continue;
		if (other->start_time >= from)
			times.next_start = earlier(times.next_start, other->start_time);
		times.first_end = earlier(times.first_end, other->end_time);
	}
	list_iterator_destroy(iterator);
	return times;
}

static int holds_cores_of(void *item, void *key)
{
	const slurmctld_resv_t *reservation = item;
	const node_record_t *node = key;

	return reservation->core_bitmap && reservation->node_bitmap &&
	       bit_test(reservation->node_bitmap, node->index);
}

bool node_filter_has_reserved_cores(int index)
{
	return list_find_first(resv_list, holds_cores_of, node_record_table_ptr[index]) != NULL;
}

struct job_on_node {
	const part_record_t *partition;
	int index;
};

static int is_kept_apart(void *item, void *key)
{
	const struct job_on_node *job = key;
	const part_record_t *other = item;
	const int own_share = job->partition->max_share, other_share = other->max_share;

	return other != job->partition && other->node_bitmap &&
	       bit_test(other->node_bitmap, job->index) &&
	       (((own_share | other_share) & ~SHARED_FORCE) > 1 ||
	        ((own_share ^ other_share) & SHARED_FORCE));
}

bool node_filter_would_shut_others_out(const job_record_t *job, int index)
{
	return list_find_first(part_list, is_kept_apart,
	                       &(struct job_on_node){ job->part_ptr, index }) != NULL;
}

static int drop_reservation(void *item, void *nodes)
{
	const slurmctld_resv_t *reservation = item;

	if (reservation->node_bitmap)
		bit_and_not(nodes, reservation->node_bitmap);
	return 0;
}

bitstr_t *node_filter_never_reserved(bitstr_t *nodes)
{
	bitstr_t *rest = bit_copy(nodes);

	list_for_each(resv_list, drop_reservation, rest);
	return rest;
}

bitstr_t *node_filter_of_partitions(const char *list)
{
	bitstr_t *nodes = bit_alloc(node_record_count);
	char *names = xstrdup(list && list[0] ? list : default_part_name), *rest = names;

	for (char *name; (name = strsep(&rest, ","));) {
		const part_record_t *partition = find_part_record(name);

		if (partition && partition->node_bitmap)
			bit_or(nodes, partition->node_bitmap);
	}
	xfree(names);
	return nodes;
}
