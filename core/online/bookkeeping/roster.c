/* roster.c - matching one queue with the last */

#include "core/online/bookkeeping/roster.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

/* A caller's eligible time may have been rounded down by this much. */
static const double ROUNDING_SECONDS = 1;

/* Finds jobs among the last call's records. Queues mostly keep their order, so one walk finds
 * them all; only when the walk runs out are the records hashed.
 */
struct matcher {
	const struct record *records;
	size_t count, next;
	uint64_t highest_id;
	struct idmap by_id;
	bool has_held_jobs, out_of_memory;
};

static const struct record *match(struct matcher *matcher, uint64_t id)
{
	if (id > matcher->highest_id)
		return NULL;
	while (matcher->next < matcher->count) {
		if (matcher->records[matcher->next++].id == id)
			return &matcher->records[matcher->next - 1];
	}
	if (!matcher->by_id.used_count) {
		for (size_t i = 0; i < matcher->count && !matcher->out_of_memory; i++)
			matcher->out_of_memory =
				idmap_put(&matcher->by_id, matcher->records[i].id, i) != OUTCOME_OK;
	}

	const size_t index = idmap_get(&matcher->by_id, id);

	return index == IDMAP_NONE ? NULL : &matcher->records[index];
}

/* How many jobs, from the one that has the record `first`, follow each other as they did. */
static size_t match_followers(struct matcher *matcher, const struct record *first,
                              const struct waiting_job *jobs, size_t job_count)
{
	const size_t index = (size_t)(first - matcher->records);
	const size_t most = fewer(job_count, matcher->count - index);
	size_t count = 1;
	bool has_held_jobs = false;

	for (; count < most && first[count].id == jobs[count].id; count++)
		has_held_jobs |= jobs[count].was_held;
	matcher->has_held_jobs |= has_held_jobs;
	matcher->next = more(matcher->next, index + count);
	return count;
}

void roster_release(struct roster *roster)
{
	free(roster->records);
	free(roster->previous);
}

/* A newcomer that has been eligible for longer than a window, as the later tasks of an array have,
 * may have had room all that time.
 */
static struct record admit(struct roster *roster, const struct policy *policy,
                           const struct waiting_job *job, double now_seconds)
{
	const bool is_late =
		job->eligible_seconds + ROUNDING_SECONDS + policy->batch_window_seconds <
		now_seconds;

	roster->highest_id = job->id > roster->highest_id ? job->id : roster->highest_id;
	return (struct record){ .id = job->id,
		                .plan_index = RECORD_UNPLANNED,
		                .fresh_call = is_late ? 0 : roster->call_count,
		                .delay_began = is_late };
}

static void swap_buffers(struct roster *roster)
{
	struct record *records = roster->previous;
	const size_t capacity = roster->previous_capacity;

	roster->previous = roster->records;
	roster->previous_capacity = roster->capacity;
	roster->records = records;
	roster->capacity = capacity;
}

enum outcome roster_update(struct roster *roster, const struct policy *policy,
                           const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	if (!GROW(roster->previous, roster->previous_capacity, job_count))
		return OUTCOME_NO_MEMORY;

	struct matcher matcher = { .records = roster->records,
		                   .count = roster->count,
		                   .highest_id = roster->highest_id };

	roster->call_count++;
	swap_buffers(roster);
	for (size_t i = 0; i < job_count;) {
		const struct record *known = match(&matcher, queue[i].id);
		size_t count = 1;

		matcher.has_held_jobs |= queue[i].was_held;
		if (known) {
			count = match_followers(&matcher, known, &queue[i], job_count - i);
			memcpy(&roster->records[i], known, count * sizeof(*known));
		} else {
			roster->records[i] = admit(roster, policy, &queue[i], now_seconds);
		}
		i += count;
	}
	roster->count = roster->decided_count = job_count;
	roster->has_held_jobs = matcher.has_held_jobs;
	idmap_release(&matcher.by_id);
	return matcher.out_of_memory ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}
