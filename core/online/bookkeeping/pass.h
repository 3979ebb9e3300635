/* pass.h - one walk down the queue: finding room for jobs, starting them and reserving
 *
 * A pass knows what is possible and leaves the choice to a policy, which for each job takes
 * a request, finds offers of room, and then starts the job on the offers it likes best or leaves
 * it. Jobs are started on trial, and the occupancy is as it was once the pass has ended.
 */

#ifndef CORE_ONLINE_BOOKKEEPING_PASS_H
#define CORE_ONLINE_BOOKKEEPING_PASS_H

#include "core/online/bookkeeping/promises.h"
#include "core/online/bookkeeping/reservation.h"
#include "core/online/bookkeeping/verdict.h"

enum {
	PASS_MOST_RESERVATIONS = 64
};

/* A search has found no more room than this, for a job that may run for so long or longer. */
struct shortage {
	uint32_t most_units;
	double limit_seconds;
};

/* What a walk has learnt about one demand. */
struct kind {
	struct demand demand;
	size_t index;               /* counts from 0 in each walk */
	struct nodeset *candidates; /* the nodes not yet found full; NULL for a pooled demand */
	uint64_t capacity_units;    /* on empty nodes, counted as far as any job has needed */
	size_t uncounted_node;
	uint64_t *class_units; /* the same by class and in full, once a job has asked */
	/* The policy's counts of the jobs that were left waiting. */
	size_t waiting_count, kept_out_count;
	bool has_ended_holds;
	size_t reservation_count;      /* when `shortages` was last reset */
	struct shortage bare_shortage; /* for a request that ignores holds */
	struct shortage shortages[];   /* by the number of reservations that bind the job */
};

/* A job of the queue, while it is being decided. */
struct request {
	const struct waiting_job *job;
	struct verdict *verdict;
	struct kind *kind;
	uint32_t units;
	double blocked_seconds, deadline_seconds; /* as for job_deadline_seconds() */
	double limit_seconds; /* the job's, by which reservations and promises bind it */

	/* All zero at first. */
	const bool *classes;        /* by class, whether it is offered; NULL for all */
	const struct nodeset *only; /* the nodes that a start may take; NULL for all */
	bool spares_sleepers;
	bool spares_gpus; /* it leaves enough of a node for the free GPUs to be used */
	bool never_borrows;
	bool ignores_holds; /* and the reservations of the jobs that they keep out */
};

/* The job's pace on a node of a class. */
static inline double request_speed(const struct request *request, const struct cluster *cluster,
                                   uint32_t class_index)
{
	return class_speed(&cluster->classes[class_index], request->job->asks_for_gpus);
}

static inline bool request_accepts(const struct request *request, uint32_t class_index,
                                   enum tier tier)
{
	return (!request->classes || request->classes[class_index]) &&
	       !(request->spares_sleepers && tier == TIER_ASLEEP);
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
	bool ignores_weights;
	bool out_of_memory; /* once set, the verdicts mean nothing */

	struct verdict *verdicts; /* VERDICT_BLOCKED until a job is decided otherwise */
	struct offer *offers;     /* from the last offers, by class and then by tier */
	size_t offer_count;
	bool *open_classes;   /* a place for a request's `classes` */
	bool *cheap_classes;  /* and for those that its job might wait for */
	double *class_joules; /* and for its cost on each */
	struct reservation reservations[PASS_MOST_RESERVATIONS];
	size_t reservation_count;
	struct promises promises;

	struct share *shares; /* of the jobs started, one after another */
	size_t share_count;
	struct extras *share_extras; /* of the job being started, if it has footprints */
	size_t *started;             /* their places in the queue */
	size_t started_count;
	struct kind **kinds;
	size_t kind_count, made_kind_count; /* the rest are left from earlier walks */
	struct idmap kind_by_hash;
	size_t verdict_capacity, offer_capacity, share_capacity, started_capacity, kind_capacity;
	size_t share_extras_capacity, class_capacity, cheap_capacity, joules_capacity;
};

/* A pass starts out all zero, and keeps its memory from one use to the next. */
void pass_release(struct pass *pass);

/* Each pass that begins well must be ended, after which its verdicts can be read. */
enum outcome pass_begin(struct pass *pass, struct occupancy *occupancy,
                        const struct waiting_job *queue, size_t job_count, double now_seconds);
enum outcome pass_end(struct pass *pass);

/* Drops the reservations and the kinds, for another walk from the head of the queue. */
void pass_rewind(struct pass *pass);

/* Takes up the job at `index`. Returns false if it is VERDICT_UNFIT, or without memory. */
bool pass_request(struct pass *pass, size_t index, double blocked_seconds, struct request *request);

/* The job's room on each class, were that empty. NULL without memory. */
const uint64_t *pass_class_units(struct pass *pass, const struct request *request);

/* Lists the offers that delay no reservation and break no promise. Returns whether they can be
 * enough. */
bool pass_find_offers(struct pass *pass, const struct request *request);

/* Sorts offers by rank; equal ones keep their order. */
void offers_sort(struct offer *offers, size_t count);

/* Starts the job on the pass's offers, in their order and up to their units. Returns false if
 * together they would take more than a reservation can spare, or what it can spare is dearer than
 * the room that the job was promised.
 */
bool pass_start(struct pass *pass, const struct request *request);

/* The same, but the job is only promised the room. Returns NULL if it is not. */
struct promise *pass_promise(struct pass *pass, const struct request *request);

/* Starts a job on one node, whatever the reservations. Returns false if that has no room. */
bool pass_start_on(struct pass *pass, const struct request *request, uint32_t node);

/* Starts a job on its promised room, whatever the reservations. Returns false if that is lent. */
bool pass_start_promised(struct pass *pass, struct promise *promise);

/* Counts a promise in or out. It must be out while other room is sought for its job. */
void pass_book(struct pass *pass, struct promise *promise, bool is_booked);

/* Keeps later jobs out of the way of one that cannot start, if it is the first such job on
 * its allowed nodes.
 */
void pass_reserve(struct pass *pass, const struct request *request);

#endif
