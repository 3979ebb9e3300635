/* pass.h - one walk down the queue: finding room for jobs, starting them and reserving
 *
 * A pass knows what is possible and leaves the choice to a policy, which for each job takes
 * a request, finds offers of room, and then starts the job on the offers it likes best or leaves
 * it. Jobs are started on trial, and the occupancy is as it was once the pass has ended.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_PASS_H
#define CORE_ONLINE_BOOKKEEPING_PASS_H

#include "core/online/bookkeeping/gpu_time.h"
#include "core/online/bookkeeping/promises.h"
#include "core/online/bookkeeping/reservation.h"
#include "core/online/bookkeeping/verdict.h"

enum {
	PASS_MOST_RESERVATIONS = 64
};

/* What a pass has learnt about one demand. Room only shrinks during a pass, so it stays true. */
struct kind {
	struct demand demand;
	bool has_gpus;
	size_t index;               /* counts from 0 in each pass */
	struct nodeset *candidates; /* the nodes not yet found full; NULL for a pooled demand */
	uint64_t capacity_units;    /* on empty nodes, counted as far as any job has needed */
	size_t uncounted_node;
	uint32_t barred_units;    /* no promise could be made for so many */
	size_t reservation_count; /* when room_units was last reset */
	/* The most room there can be, by the number of reservations that bind the job. */
	uint32_t room_units[];
};

/* A job of the queue, while it is being decided. */
struct request {
	const struct waiting_job *job;
	struct verdict *verdict;
	struct kind *kind;
	uint32_t units;
	double blocked_seconds, deadline_seconds; /* as for job_deadline_seconds() */
	double limit_seconds;                     /* the job's, by which reservations bind it */
	bool is_promised;   /* only those of jobs that have jumped ahead of it bind it */
	bool spares_gpus;   /* it leaves enough of a node for the free GPUs to be used */
	bool packs_by_time; /* the fullest node is that with most GPU time left */
};

/* The job's pace on a node of a class. */
static inline double request_speed(const struct request *request, const struct cluster *cluster,
                                   uint32_t class_index)
{
	return class_speed(&cluster->classes[class_index], request->kind->has_gpus);
}

/* Of the jobs with GPUs and no time limit, a few run for weeks and draw most of the joules. Unless
 * they state their run times, no guess tells them from the rest.
 */
static inline bool request_is_open_ended(const struct request *request)
{
	return request->kind->has_gpus && isinf(request->job->limit_seconds) &&
	       !request->job->work_is_stated;
}

/* What a job takes and adds on each node of an offer. */
struct node_cost {
	double watts, wake_joules, speed;
	uint32_t units;
};

/* Room on the nodes of one class and tier. */
struct offer {
	uint32_t class_index;
	enum tier tier;
	uint32_t units;        /* no more than the job needs */
	double rank;           /* the policy's; lowest first */
	struct node_cost cost; /* the policy's too */
};

struct pass {
	struct occupancy *occupancy;
	const struct waiting_job *queue;
	size_t job_count;
	double now_seconds;
	bool out_of_memory; /* once set, the verdicts mean nothing */

	struct verdict *verdicts; /* VERDICT_BLOCKED until a job is decided otherwise */
	struct offer *offers;     /* from the last offers, by class and then by tier */
	size_t offer_count;
	bool offers_are_ranked; /* by the policy, since they were found */
	struct reservation reservations[PASS_MOST_RESERVATIONS];
	size_t reservation_count;
	struct promises promises;
	bool kept_promise; /* that is why the last start failed */

	struct share *shares; /* of the jobs started, one after another */
	size_t share_count;
	struct extras *share_extras; /* of the job being started, if it has footprints */
	size_t *started;             /* their places in the queue */
	size_t started_count;
	struct kind **kinds;
	size_t kind_count;
	struct idmap kind_by_hash;
	struct gpu_time gpu_time; /* once a job has asked for it */
	size_t verdict_capacity, offer_capacity, share_capacity, started_capacity, kind_capacity;
	size_t share_extras_capacity;
};

/* A pass starts out all zero, and keeps its memory from one use to the next. */
void pass_release(struct pass *pass);

/* Each pass that begins well must be ended, after which its verdicts can be read. */
enum outcome pass_begin(struct pass *pass, struct occupancy *occupancy,
                        const struct waiting_job *queue, size_t job_count, double now_seconds);
enum outcome pass_end(struct pass *pass);

/* Takes up the job at `index`. Returns false if it is VERDICT_UNFIT, or without memory. */
bool pass_request(struct pass *pass, size_t index, double blocked_seconds, struct request *request);

/* Lists the offers that delay no reservation. Returns whether they can be enough. */
bool pass_find_offers(struct pass *pass, const struct request *request);

/* Sorts offers by rank; equal ones keep their order. */
void offers_sort(struct offer *offers, size_t count);

/* Starts the job on the pass's offers, in their order and up to their units. Returns false if
 * together they would take more than a reservation can spare, or break a promise.
 */
bool pass_start(struct pass *pass, const struct request *request);

/* Starts a job on just these nodes, whatever the reservations. Returns false if they have no room,
 * or if it would break a promise.
 */
bool pass_start_on(struct pass *pass, const struct request *request, const struct node_units *nodes,
                   size_t count);

/* Takes a held job's room out of what the reservations ahead of it can spare. */
void pass_charge_reservations(struct pass *pass, const struct promise *promise);

/* Keeps later jobs out of the way of one that cannot start, if it is the first such job on
 * its allowed nodes or if `insist` is set.
 */
void pass_reserve(struct pass *pass, const struct request *request, bool insist);

#endif
