/* place_job.h - one start: on the decision's nodes if they pass the check, else as Slurm says
 *
 * Call all of these under the write locks. `waiting` is a job's place among the decision's.
 */

#ifndef PLUGIN_APPLY_PLACE_JOB_H
#define PLUGIN_APPLY_PLACE_JOB_H

#include "plugin/apply/application.h"

#define NO_VERDICT SIZE_MAX

/* Starts a job at its turn in the queue, or else keeps its place. Returns whether it has started.
 */
bool place_job(struct application *application, const struct queue_entry *entry, size_t waiting);

/* Starts a job that was held: on the decision's nodes if that delays no job `ahead`, or else in the
 * room that it passed up.
 */
bool place_held_job(struct application *application, const struct candidate *candidate,
                    size_t waiting, struct blocked_jobs *ahead);

/* Whether a new hold may begin: the job's room would pass as a start now, and the nodes that it
 * would wait for are safe.
 */
bool place_may_hold(struct application *application, const struct candidate *candidate,
                    size_t waiting);

/* If jobs have started or ended since the snapshot, that may be all that is wrong with a verdict.
 * Then this calls for a new decision, and returns true.
 */
bool place_is_outdated(struct application *application);

#endif
