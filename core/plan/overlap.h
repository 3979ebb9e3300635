/* overlap.h - energy that jobs are charged twice for, on a node that they drive past full load
 *
 * Without gpu_watts, a job with all of a node's GPUs is priced as the whole node, and so is a job
 * with nearly all of its CPUs. Side by side they still draw no more than working_watts.
 */

#ifndef CORE_PLAN_OVERLAP_H
#define CORE_PLAN_OVERLAP_H

#include "core/plan/keyed.h"
#include "core/plan/problem.h"

/* Scratch space. It starts out as { 0 }. */
struct overlap {
	struct keyed *events; /* a start and an end for each job, and as much room to sort them */
	struct node_load *loads;
};

enum outcome overlap_open(struct overlap *overlap, const struct problem *problem);
void overlap_close(struct overlap *overlap);

/* What to take off the sum of the jobs' own energies. */
double overlap_joules(const struct overlap *overlap, const struct problem *problem,
                      const struct plan *plan);

#endif
