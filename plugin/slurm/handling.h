/* handling.h - how far a job can be planned for energy
 *
 * Call all of these under Slurm's locks, with the job set to a route.
 */

#ifndef PLUGIN_SLURM_HANDLING_H
#define PLUGIN_SLURM_HANDLING_H

#include "plugin/slurm/compat.h"

enum handling {
	HANDLING_NONE,     /* it is no longer pending */
	HANDLING_PLANNED,  /* the decision says when and where */
	HANDLING_CHEAPEST, /* at once, on the cheapest nodes that Slurm accepts */
	HANDLING_STOCK,    /* at once, wherever Slurm likes */
	HANDLING_BACKFILL, /* only backfill starts it */
};

/* Jobs that have a choice of routes other than by partition are never planned; that is for the
 * caller to see.
 */
enum handling handling_of(const job_record_t *job);

/* Whether it must start as soon as there is room, with no thought of cheaper nodes later. */
bool handling_is_urgent(const job_record_t *job);

/* Kept to busy nodes, such a job would evict others while nodes stand free. */
bool handling_may_preempt(const job_record_t *job);

#endif
