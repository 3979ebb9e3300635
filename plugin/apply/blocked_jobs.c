/* blocked_jobs.c - when and where Slurm expects blocked jobs to start */

#include "plugin/apply/blocked_jobs.h"

#include "plugin/slurm/admission.h"
#include "plugin/slurm/clock.h"
#include "plugin/slurm/handling.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/selection.h"

/* Each is a run of Slurm's own simulation. Requests past these await all their nodes at once. */
enum {
	MOST_FORECASTS = 16
};

/* Of processor time for one job's sake, as the locks cannot be let go in between. */
static const double MOST_FORECASTING_SECONDS = 0.01;

void blocked_jobs_open(struct blocked_jobs *blocked)
{
	blocked->closed = bit_alloc(node_record_count);
	blocked->count = blocked->forecast_count = 0;
}

void blocked_jobs_close(struct blocked_jobs *blocked)
{
	for (size_t i = 0; i < blocked->count; i++) {
		FREE_NULL_BITMAP(blocked->requests[i].nodes);
		FREE_NULL_BITMAP(blocked->requests[i].awaited);
	}
	FREE_NULL_BITMAP(blocked->closed);
}

void blocked_jobs_keep(struct blocked_jobs *blocked, bitstr_t *nodes)
{
	bit_or(blocked->closed, nodes);
}

static size_t find(const struct blocked_jobs *blocked, uint64_t hash, bitstr_t *nodes)
{
	size_t i = 0;

	while (i < blocked->count &&
	       (blocked->requests[i].hash != hash || !bit_equal(blocked->requests[i].nodes, nodes)))
		i++;
	return i;
}

/* Returns NULL, having closed the nodes, if there are too many to tell apart. */
static struct blocked_request *add_request(struct blocked_jobs *blocked, uint64_t hash,
                                           bitstr_t *nodes)
{
	if (blocked->count == MOST_BLOCKED_REQUESTS) {
		blocked_jobs_keep(blocked, nodes);
		return NULL;
	}
	blocked->requests[blocked->count] =
		(struct blocked_request){ .hash = hash, .nodes = bit_copy(nodes) };
	return &blocked->requests[blocked->count++];
}

static bool are_enough(bitstr_t *nodes, const job_record_t *job)
{
	bitstr_t *required = job->details->req_node_bitmap;

	return (uint32_t)bit_set_count(nodes) >= job->details->min_nodes &&
	       (!required || bit_super_set(required, nodes));
}

/* Jobs that cannot start before a reservation is over differ in nothing that matters here. */
static void add_behind_reservation(struct blocked_jobs *blocked, bitstr_t *nodes, time_t end)
{
	struct blocked_request *request = find(blocked, (uint64_t)end, nodes) == blocked->count
	                                          ? add_request(blocked, (uint64_t)end, nodes)
	                                          : NULL;

	if (request) {
		request->awaited = bit_copy(nodes);
		request->start = end;
	}
}

static bool has_several_tasks(const job_record_t *job)
{
	return job->array_recs && job->array_task_id == NO_VAL && job->array_recs->task_cnt > 1;
}

static void add_waiting_for_room(struct blocked_jobs *blocked, const struct route *route,
                                 const job_record_t *job, bitstr_t *nodes)
{
	const uint64_t hash = selection_request_hash(job);
	const size_t known = find(blocked, hash, nodes);
	struct blocked_request *request = known < blocked->count
	                                          ? &blocked->requests[known]
	                                          : add_request(blocked, hash, nodes);

	if (!request)
		return;
	request->several = request->route.job_id || has_several_tasks(job);
	if (!request->route.job_id)
		request->route = *route;
}

/* Like backfill, this keeps nothing for a job that is too wide for the nodes that are up. */
bool blocked_jobs_add(struct blocked_jobs *blocked, const struct route *route, job_record_t *job,
                      bitstr_t *permitted)
{
	bitstr_t *nodes = node_filter_expected(permitted), *unreserved = bit_copy(nodes);

	compat_drop_reserved(job, unreserved);

	const bool wants_room = are_enough(unreserved, job);

	if (wants_room) {
		add_waiting_for_room(blocked, route, job, nodes);
	} else if (are_enough(nodes, job)) {
		const time_t end = node_filter_reserved_times(job, nodes, 0).first_end;

		if (end)
			add_behind_reservation(blocked, nodes, end);
	}
	FREE_NULL_BITMAP(nodes);
	FREE_NULL_BITMAP(unreserved);
	return wants_room;
}

static bool meets_one_ahead(const struct blocked_jobs *blocked,
                            const struct blocked_request *request)
{
	for (const struct blocked_request *ahead = blocked->requests; ahead < request; ahead++) {
		if (bit_overlap_any(request->awaited, ahead->awaited && !ahead->several
		                                              ? ahead->awaited
		                                              : ahead->nodes))
			return true;
	}
	return bit_overlap_any(request->awaited, blocked->closed);
}

/* Slurm's forecast knows of running jobs only. Where a job ahead or a reservation may get in the
 * way, or the job is opaque or asks for switches, the time is still the earliest possible, but the
 * nodes could be any.
 */
static void forecast(struct blocked_jobs *blocked, struct blocked_request *request,
                     job_record_t *job)
{
	const time_t first_end = node_filter_reserved_times(job, request->nodes, 0).first_end;

	compat_drop_reserved(job, request->awaited);

	const bool shut_out = !bit_equal(request->awaited, request->nodes);
	const uint32_t switches = job->req_switch;

	job->req_switch = 0; /* it will one day do without */
	request->start = selection_later(job, request->awaited);
	job->req_switch = switches;
	if (shut_out && first_end && (!request->start || first_end < request->start))
		request->start = first_end;
	if (!request->start)
		bit_clear_all(request->awaited);
	else if (first_end || switches || handling_of(job) == HANDLING_OPAQUE ||
	         meets_one_ahead(blocked, request))
		bit_copybits(request->awaited, request->nodes);
}

/* A job that has victims may start at any moment, for all that a forecast without them can tell. */
static void ask_slurm(struct blocked_jobs *blocked, struct blocked_request *request)
{
	job_record_t *job = admission_find_pending(request->route.job_id);

	request->awaited = bit_copy(request->nodes);
	request->start = 1;
	if (!job && !request->several)
		request->start = 0;
	if (!job || job->details->preempt_start_time || blocked->forecast_count == MOST_FORECASTS ||
	    !route_take(&request->route, job))
		return;
	blocked->forecast_count++;
	if (!handling_may_preempt(job))
		forecast(blocked, request, job);
	route_leave(job);
}

/* A job that is blocked in one of its partitions does not stand in its own way in another. */
void blocked_jobs_drop_awaited(struct blocked_jobs *blocked, const job_record_t *job,
                               double run_seconds, bitstr_t *nodes)
{
	const double end_seconds = (double)time(NULL) + run_seconds;
	const double stop_seconds =
		clock_seconds(CLOCK_THREAD_CPUTIME_ID) + MOST_FORECASTING_SECONDS;

	bit_and_not(nodes, blocked->closed);
	for (size_t i = 0; i < blocked->count; i++) {
		struct blocked_request *request = &blocked->requests[i];

		if (request->route.job_id == job->job_id || !bit_overlap_any(request->nodes, nodes))
			continue;
		if (!request->awaited && clock_seconds(CLOCK_THREAD_CPUTIME_ID) < stop_seconds)
			ask_slurm(blocked, request);
		if (!request->awaited)
			bit_and_not(nodes, request->nodes);
		else if (request->start && end_seconds >= (double)request->start)
			bit_and_not(nodes, request->several ? request->nodes : request->awaited);
	}
}
