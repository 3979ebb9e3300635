/* queue_order.h - goes down the queue as Slurm's main scheduler does, so that no job jumps it
 *
 * A job that finds no room keeps its nodes from all jobs behind it. Only backfill, or the
 * decision for the jobs that it models, may find that one of those can go first without harm.
 *
 * Call all of these under the write locks, with the job set to a route.
 */

#ifndef PLUGIN_APPLY_QUEUE_ORDER_H
#define PLUGIN_APPLY_QUEUE_ORDER_H

#include "plugin/apply/cheapest_first.h"
#include "plugin/apply/start_job.h"
#include "plugin/slurm/sched_params.h"

struct queue_order {
	struct masks *masks;
	const struct sched_params *parameters;
	bitstr_t *reserved; /* closed to every later job */
	bitstr_t *claimed;  /* closed to later jobs, unless the decision starts them */
	long starts;
	long failures;           /* of jobs that Slurm found no nodes for */
	bool awaits_reservation; /* a job ahead is for a reservation with a MaxStartDelay */
	bool cut_short;          /* a start was put off by max_rpc_cnt or sched_max_job_start */
};

/* The cheap nodes that a job should be offered first. */
struct preference {
	const struct inventory *inventory;
	const struct cheapest_first *cheapest_first; /* one for each measure */
};

void queue_order_open(struct queue_order *order, struct masks *masks,
                      const struct sched_params *parameters);

/* Has Slurm save what was started. Needs no lock. */
void queue_order_close(struct queue_order *order);

/* Whether the site's settings allow another start in this pass. */
bool queue_order_may_start(struct queue_order *order);

/* These two are start_admit() and start_job(), with what a refusal means for the jobs behind. */
bool queue_order_admit(struct queue_order *order, job_record_t *job);
enum start_result queue_order_try(struct queue_order *order, job_record_t *job, bitstr_t *excluded);

/* Starts an admitted job on any nodes open to it, trying the cheap ones first unless
 * `preference` is NULL. If there is no room, reserves its nodes.
 */
bool queue_order_start_anywhere(struct queue_order *order, job_record_t *job,
                                const struct preference *preference);

/* Admits and starts a job that is not planned, or leaves it to backfill. */
bool queue_order_take(struct queue_order *order, job_record_t *job,
                      const struct preference *preference);

#endif
