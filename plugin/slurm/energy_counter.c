/* energy_counter.c - the power that Slurm's energy counters measure */

#include "plugin/slurm/energy_counter.h"

#include <math.h>

/* A reading is stale once this many polls have been missed, and a minute more has passed. */
static const double MISSED_POLLS = 3, GRACE_SECONDS = 60;

double counter_watts(const node_record_t *node, double now_seconds)
{
	const acct_gather_energy_t *reading = node->energy;
	const double oldest_seconds =
		now_seconds - GRACE_SECONDS - MISSED_POLLS * slurm_conf.acct_gather_node_freq;

	if (!reading || !reading->current_watts || reading->current_watts >= NO_VAL ||
	    IS_NODE_NO_RESPOND(node) || IS_NODE_POWERED_DOWN(node) ||
	    (double)reading->poll_time < oldest_seconds)
		return NAN;
	return reading->current_watts;
}
