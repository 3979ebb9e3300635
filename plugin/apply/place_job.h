/* place_job.h - starts one job on the cheapest nodes that are open to it
 *
 * Call both under the write locks.
 */

#ifndef PLUGIN_APPLY_PLACE_JOB_H
#define PLUGIN_APPLY_PLACE_JOB_H

#include "plugin/apply/application.h"

enum placing {
	PLACING_STARTED,
	PLACING_REFUSED, /* by Slurm, or for the sake of jobs ahead; it keeps its place */
	PLACING_PUT_OFF, /* until the next pass */
};

/* `waiting` is the job's place among the decision's, or SIZE_MAX to go by no verdict. */
enum placing place_job(struct application *application, const struct attempt *attempt,
                       const struct candidate *candidate, size_t waiting);

/* Those of `nodes` that could take the job now without delaying one ahead, for the caller to free.
 */
bitstr_t *place_open_nodes(struct application *application, const struct attempt *attempt,
                           bitstr_t *nodes);

#endif
