/* queue_order.h - goes down the queue as Slurm's main scheduler does, so that no job jumps it
 *
 * A job that finds no room closes its partition to the jobs behind it, as in the main loop. Those
 * may still have what backfill would give them. Call all of these under the write locks.
 */

#ifndef PLUGIN_APPLY_QUEUE_ORDER_H
#define PLUGIN_APPLY_QUEUE_ORDER_H

#include "plugin/apply/blocked_jobs.h"
#include "plugin/apply/start_job.h"
#include "plugin/slurm/sched_params.h"

enum {
	MOST_FULL_RESERVATIONS = 32
};

struct queue_order {
	struct masks *masks;
	const struct sched_params *parameters;
	bool overtaking;  /* a job may pass a blocked one that it will not delay */
	bitstr_t *closed; /* by the rules of the main loop */
	/* Likewise. They are only compared. */
	const slurmctld_resv_t *full_reservations[MOST_FULL_RESERVATIONS];
	size_t full_count;
	struct blocked_jobs blocked;
	bitstr_t *contested; /* what backfill may give to the jobs that are left waiting */
	long starts;
	long refusals;           /* by node selection, for any cause */
	bool awaits_reservation; /* a job ahead is for a reservation with a MaxStartDelay */
	bool awaits_victims;     /* a job has preempted others, which are completing */
	bool cut_short;          /* a start was put off by max_rpc_cnt or sched_max_job_start */
};

/* A job's attempt to start by one of its routes. */
struct attempt {
	const struct route *route;
	job_record_t *job;
	bitstr_t *permitted;
	/* These two are borrowed, and NULL for none. */
	bitstr_t *contests; /* what it adds to the contested nodes if it is left waiting */
	bitstr_t *spared;   /* what it must not get, though Slurm would give it */
};

void queue_order_open(struct queue_order *order, struct masks *masks,
                      const struct sched_params *parameters, bool overtaking);

/* Has Slurm save what was started. Needs no lock. */
void queue_order_close(struct queue_order *order);

/* Finds the job again and sets it to the route; an array has a new record after each start. False
 * if it is no longer pending there. Otherwise the attempt must be ended.
 */
bool attempt_begin(struct attempt *attempt, const struct queue_order *order,
                   const struct route *route);
void attempt_end(struct attempt *attempt);

/* Whether the job is not to be tried, being backfill's or shut out by the jobs ahead. */
bool queue_order_passes_over(struct queue_order *order, const struct attempt *attempt);

/* Whether Slurm's main loop would try the job: no job ahead has closed its nodes, and not too many
 * have been refused.
 */
bool queue_order_would_try(const struct queue_order *order, const struct attempt *attempt);

/* Clears from `nodes` those that are closed. A job that `may_pass` keeps those that no job ahead
 * will need within `run_seconds`.
 */
void queue_order_drop_kept(struct queue_order *order, const struct attempt *attempt, bool may_pass,
                           double run_seconds, bitstr_t *nodes);

/* Leaves the job waiting behind others, and keeps its place from those behind it. */
void queue_order_keep_place(struct queue_order *order, const struct attempt *attempt);

/* Keeps the job's partition from every later job, if it is closed. Returns whether it is. */
bool queue_order_keep_partition(struct queue_order *order, const struct attempt *attempt);

/* Whether the site's settings allow another start in this pass. */
bool queue_order_may_start(struct queue_order *order);

/* admission_check() and start_job(), with what a refusal means for the jobs behind. */
bool queue_order_admit(struct queue_order *order, const struct attempt *attempt);
enum start_result queue_order_start(struct queue_order *order, const struct attempt *attempt,
                                    bitstr_t *nodes);

/* Starts an admitted job that Slurm's main loop would try, wherever that would and preempting if it
 * would. If there is no room, keeps its place.
 */
bool queue_order_start_as_stock(struct queue_order *order, const struct attempt *attempt);

#endif
