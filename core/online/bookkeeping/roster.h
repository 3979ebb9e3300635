/* roster.h - what is remembered of each waiting job */

#ifndef CORE_ONLINE_BOOKKEEPING_ROSTER_H
#define CORE_ONLINE_BOOKKEEPING_ROSTER_H

#include "core/online/bookkeeping/pass.h"
#include "core/plan/numbers.h"

#define RECORD_UNPLANNED UINT32_MAX

struct record {
	uint64_t id;
	uint32_t plan_index;      /* its place in the batch plan, or RECORD_UNPLANNED */
	uint32_t fresh_call;      /* the last one that it had come to without being decided yet */
	uint32_t blocked_seconds; /* before its delay began; 0 until then */
	uint32_t kept_out_call;   /* the last one in which it was kept out; 0 for none */
	bool delay_began;         /* for good, which being kept out does not do */
};

/* All zero is an empty roster. */
struct roster {
	struct record *records; /* one for each job, in the queue's order */
	size_t count;
	size_t decided_count; /* the rest are in the batch window */
	uint32_t call_count;
	bool has_held_jobs; /* some job says that it was_held */

	uint64_t highest_id; /* ever seen */
	struct record *previous;
	size_t capacity, previous_capacity;
};

void roster_release(struct roster *roster);

/* Brings the records into line with `queue`. */
enum outcome roster_update(struct roster *roster, const struct policy *policy,
                           const struct waiting_job *queue, size_t job_count, double now_seconds);

/* How long a job has been without room, if it is found to have some in this call. */
static inline double roster_blocked_seconds(const struct roster *roster, const struct pass *pass,
                                            size_t index)
{
	const struct record *record = &roster->records[index];

	if (record->delay_began || record->fresh_call == roster->call_count ||
	    (record->kept_out_call && record->kept_out_call + 1 >= roster->call_count))
		return record->blocked_seconds;
	return (uint32_t)lesser(greater(pass->now_seconds - pass->queue[index].eligible_seconds, 0),
	                        UINT32_MAX);
}

/* For a job that could have started in this call, and is made to wait. */
static inline void roster_begin_delay(struct roster *roster, const struct pass *pass, size_t index)
{
	roster->records[index].blocked_seconds =
		(uint32_t)roster_blocked_seconds(roster, pass, index);
	roster->records[index].delay_began = true;
}

/* The delay of a job that is kept out runs until it turns out to have no room after all. */
static inline void roster_keep_out(struct roster *roster, const struct pass *pass, size_t index)
{
	roster->records[index].blocked_seconds =
		(uint32_t)roster_blocked_seconds(roster, pass, index);
	roster->records[index].kept_out_call = roster->call_count;
}

/* As pass_request(), but false too for a job that is in the batch window or has started. */
static inline bool roster_request(const struct roster *roster, struct pass *pass, size_t index,
                                  struct request *request)
{
	return index < roster->decided_count && pass->verdicts[index].kind != VERDICT_START &&
	       pass_request(pass, index, roster_blocked_seconds(roster, pass, index), request);
}

#endif
