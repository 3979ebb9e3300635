/* route.c - one way for a job to start: a partition, with a reservation, QOS and features */

#include "plugin/slurm/route.h"

static int is_same(void *item, void *key)
{
	return item == key;
}

static bool list_holds(list_t *list, void *item)
{
	return list && list_find_first(list, is_same, item);
}

struct route route_of(const job_queue_rec_t *record)
{
	return (struct route){
		.job_id = record->job_id,
		.priority = record->priority,
		.partition = record->part_ptr,
		.reservation = record->resv_ptr,
		.qos = compat_record_qos(record),
		.preferred_features = record->use_prefer,
	};
}

bool route_has_partition(const struct route *route, const job_record_t *job)
{
	if (job->part_ptr_list)
		return list_holds(job->part_ptr_list, route->partition);
	return job->part_ptr == route->partition;
}

/* DefCpuPerGPU and DefMemPerGPU. */
static bool has_same_defaults(const part_record_t *a, const part_record_t *b)
{
	char *of_a = job_defaults_str(a->job_defaults_list),
	     *of_b = job_defaults_str(b->job_defaults_list);
	const bool same = !xstrcmp(of_a, of_b);

	xfree(of_a);
	xfree(of_b);
	return same;
}

/* A job that states no time limit, or no memory, gets them from the partition that it starts in. */
bool route_gives_same_terms(const struct route *route, const struct route *other,
                            const job_record_t *job)
{
	const part_record_t *a = route->partition, *b = other->partition;
	const bool same_time = a->default_time == b->default_time &&
	                       a->over_time_limit == b->over_time_limit &&
	                       (job->time_limit != NO_VAL ||
	                        (a->max_time == b->max_time && a->qos_ptr == b->qos_ptr));
	const bool same_size =
		has_same_defaults(a, b) &&
		((job->bit_flags & JOB_MEM_SET) || a->def_mem_per_cpu == b->def_mem_per_cpu);
	const bool same_standing = a->priority_tier == b->priority_tier &&
	                           a->preempt_mode == b->preempt_mode &&
	                           a->max_share == b->max_share;

	return route->reservation == other->reservation && route->qos == other->qos &&
	       route->preferred_features == other->preferred_features && same_time && same_size &&
	       same_standing;
}

static bool has_reservation(const struct route *route, const job_record_t *job)
{
	if (!route->reservation)
		return !job->resv_list;
	if (job->resv_list)
		return list_holds(job->resv_list, route->reservation);
	return !job->resv_name && list_holds(resv_list, route->reservation) &&
	       (route->reservation->flags & RESERVE_FLAG_MAGNETIC);
}

bool route_is_open(const struct route *route, const job_record_t *job)
{
	list_t *qos_choices = compat_qos_choices(job);

	return route_has_partition(route, job) && has_reservation(route, job) &&
	       (!qos_choices || list_holds(qos_choices, route->qos)) &&
	       (!route->preferred_features || job->details->prefer);
}

static void take_reservation(const struct route *route, job_record_t *job)
{
	job_queue_rec_t record = { .job_ptr = job, .resv_ptr = route->reservation };

	if (job->resv_list)
		job_queue_rec_resv_list(&record);
	else
		job_queue_rec_magnetic_resv(&record);
}

bool route_take(const struct route *route, job_record_t *job)
{
	job_details_t *details = job->details;

	if (!route_is_open(route, job))
		return false;
	job->part_ptr = route->partition;
	if (compat_qos_choices(job)) {
		job->qos_ptr = route->qos;
		job->qos_id = route->qos->id;
	}
	/* A job with a choice has a priority for each. An admin may have set another since. */
	if ((job->part_ptr_list || compat_qos_choices(job)) && job->priority &&
	    !job->direct_set_prio)
		job->priority = route->priority;
	details->features_use = route->preferred_features ? details->prefer : details->features;
	details->feature_list_use =
		route->preferred_features ? details->prefer_list : details->feature_list;
	take_reservation(route, job);
	return true;
}

void route_leave(job_record_t *job)
{
	job_resv_clear_magnetic_flag(job);
}
