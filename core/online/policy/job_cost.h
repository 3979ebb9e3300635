/* job_cost.h - what a job would add to the cluster's energy, on the room that is offered */

#ifndef CORE_ONLINE_POLICY_JOB_COST_H
#define CORE_ONLINE_POLICY_JOB_COST_H

#include "core/online/bookkeeping/pass.h"

/* What one busy CPU adds to a node, over what the node would draw if left alone. */
static inline double job_cost_cpu_watts(const struct node_class *class, bool may_sleep)
{
	return class_job_watts(class, 1, 0, may_sleep);
}

/* Room on a class as it will be when its jobs have ended. */
static inline struct offer job_cost_empty_offer(const struct occupancy *occupancy,
                                                uint32_t class_index)
{
	const bool sleeps = occupancy->classes[class_index].sleeper_count > 0;

	return (struct offer){ .class_index = class_index,
		               .tier = sleeps ? TIER_AWAKE_EMPTY : TIER_ON_EMPTY };
}

/* The best use of some offers. */
struct quote {
	double joules; /* INFINITY if they are not enough */
	double speed;  /* of the slowest node used; offers that are slower are passed over */
	size_t last;   /* the last offer used, and the only one of which a node may be half used */
};

/* Gives each offer its cost, ranks it by the joules of one unit, and sorts them. */
void job_cost_rank(const struct occupancy *occupancy, const struct request *request,
                   struct offer *offers, size_t count);

/* Bounds on a job's joules. */
struct cost_range {
	double least_joules, most_joules;
	double dearest_joules; /* of its work on one class, with no waking and no slower node */
};

/* On the classes that fit the job and have one of `nodes`; NULL for any. */
struct cost_range job_cost_range(const struct occupancy *occupancy, const struct request *request,
                                 const struct nodeset *nodes);

/* Fills the job from ranked offers, cheapest first, but leaves out slow nodes where they
 * would cost more by holding back the rest than they save. Nodes below the job's least speed are
 * used only where it has no other room. The offers may be ranked again, in the order of filling.
 */
struct quote job_cost_quote(const struct request *request, struct offer *offers, size_t count);

/* The same for the pass's offers, which it ranks. */
struct quote job_cost_quote_offers(struct pass *pass, const struct request *request);

/* Starts a job with offers on its cheapest offers. Returns as pass_start() does. */
bool job_cost_start_cheapest(struct pass *pass, const struct request *request);

#endif
