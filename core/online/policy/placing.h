/* placing.h - the nodes that a job is given, whether it starts on them or is held */

#ifndef CORE_ONLINE_POLICY_PLACING_H
#define CORE_ONLINE_POLICY_PLACING_H

#include "core/online/policy/job_cost.h"

/* Finds the cheapest room that a job may have in place of stock Slurm's choice, and narrows the
 * request to it. The pass's offers are left ready to be taken. Returns false if there is no room.
 */
bool placing_choose(struct pass *pass, struct request *request, struct quote *quote);

/* Promises the job what was chosen, or other room that is no dearer. Returns NULL if it has none
 * that would last; the offers are then spoilt.
 */
struct promise *placing_promise(struct pass *pass, const struct request *request,
                                struct quote quote);

/* A quick bound on placing_move(), which spares most held jobs a search. `classes` may be NULL. */
bool placing_may_move(struct pass *pass, const struct promise *promise, const bool *classes);

/* Starts a held job on `classes`, if they have room that is no dearer than its own. */
bool placing_move(struct pass *pass, const struct request *request, struct promise *promise,
                  const bool *classes);

/* Starts a held job on its room, or on any that is no dearer. Returns false if neither is free. */
bool placing_end_hold(struct pass *pass, const struct request *request, struct promise *promise);

/* Ends a hold for the sake of others. The job starts on its room, now if that is not lent. */
void placing_cut_hold(struct pass *pass, struct promise *promise);

/* The same for every hold that has room on `nodes`. */
void placing_end_holds_on(struct pass *pass, const struct nodeset *nodes);

#endif
