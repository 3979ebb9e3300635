/* plan.h - the least-energy schedule for one batch of jobs
 *
 * Times count from the moment of planning. A plan that ends at T costs
 *
 *     E = sum over shares of class_added_watts() * duration  +  idle of all * T
 *
 * with sleep_watts in place of idle for a node that power saving may leave asleep, and with no
 * node above its working_watts.
 */

#ifndef CORE_PLAN_PLAN_H
#define CORE_PLAN_PLAN_H

#include "core/model.h"
#include "core/plan/work.h"

struct job {
	double work_seconds; /* expected run time at speed 1 */
	struct shape shape;
	const struct nodeset *allowed; /* NULL for any node */
	/* From this time on the job is not held back for energy: it waits only while no
	 * allowed node has room. INFINITY for no bound.
	 */
	double max_delay_seconds;
	/* Its GPUs in all, spread evenly over its nodes, which must each have room for the largest
	 * share. With no count of nodes it takes the fewest that hold it, and a CPU or more on
	 * each.
	 */
	uint32_t gpu_parts;
};

/* What a running job holds from now until it is expected to end. */
struct booking {
	struct share share;
	double end_seconds;
};

struct batch {
	const struct cluster *cluster;
	const struct job *jobs; /* highest priority first */
	size_t job_count;
	const struct booking *bookings;
	size_t booking_count;
};

struct placement {
	size_t first_share; /* index into the plan's shares */
	size_t share_count; /* 0 for a job that fits nowhere */
	double start_seconds;
	double end_seconds;
};

struct plan {
	struct placement *placements; /* one for each job, in the batch's order */
	struct share *shares;
	struct nodeset *working_set; /* the nodes that run any of the batch */
	size_t unplaced_count;
	double energy_joules;
	double working_joules; /* the part of it drawn by CPUs and GPUs while they work */
	double lower_bound_joules;
	double makespan_seconds;
	/* Of the placed jobs: per node if all take whole nodes, and otherwise per CPU, with a
	 * whole node counted as the smallest that the job may use. If any have GPUs, it is of those
	 * alone, per GPU. For measures_of().
	 */
	struct work work;
};

/* Effort is counted in steps, so the same batch always gives the same plan.
 * Returns NULL without memory.
 */
struct plan *plan_create(const struct batch *batch, enum algorithm algorithm);

/* Frees the plan, its two arrays and its set. */
void plan_destroy(struct plan *plan);

#endif
