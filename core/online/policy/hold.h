/* hold.h - the rule: a job that has room waits for as long as its saving pays for the wait */

#ifndef CORE_ONLINE_POLICY_HOLD_H
#define CORE_ONLINE_POLICY_HOLD_H

#include "core/online/policy/hours.h"
#include "core/online/policy/job_cost.h"

/* What the jobs of one call are weighed with. */
struct scales {
	struct pass *pass;
	const struct hours *hours;
	double price_watts; /* the joules that each second of waiting must save */
};

/* Weighs a job that would cost `now` on the pass's offers. If a wait pays, it drafts a hold, which
 * owns no memory and is good until the next job is weighed.
 */
bool hold_weigh(const struct scales *scales, const struct request *request, struct quote now,
                struct hold *hold);

/* Makes a draft the hold of a new promise. */
void hold_begin(struct pass *pass, struct promise *promise, struct hold hold);

/* Finds the best hour anew for a job that waits for one, after the series has changed. */
void hold_retime(const struct scales *scales, struct promise *promise);

/* Takes the waiting so far out of a hold's worth, and moves its end to when the rest
 * will be spent, by its own job and by the others that now wait for its room.
 */
void hold_charge(struct hold *hold, size_t rival_count, double now_seconds);

#endif
