/* overlap.c - energy that jobs are charged twice for, on a node that they drive past full load */

#include "core/plan/overlap.h"

#include <stdlib.h>

struct node_load {
	double added_watts;
	double since_seconds;
};

enum outcome overlap_open(struct overlap *overlap, const struct problem *problem)
{
	if (!problem->may_overlap)
		return OUTCOME_OK;
	overlap->events = calloc(4 * problem->task_count, sizeof(*overlap->events));
	overlap->loads = calloc(problem->host_count, sizeof(*overlap->loads));
	return overlap->events && overlap->loads ? OUTCOME_OK : OUTCOME_NO_MEMORY;
}

void overlap_close(struct overlap *overlap)
{
	free(overlap->events);
	free(overlap->loads);
}

/* An event's index is twice its task's, and one more for its end. */
static void list_events(struct keyed *events, const struct problem *problem,
                        const struct plan *plan)
{
	for (uint32_t task = 0; task < problem->task_count; task++) {
		const struct placement *placement = &plan->placements[problem->tasks[task].job];

		events[2 * (size_t)task] = (struct keyed){ placement->start_seconds, 2 * task };
		events[2 * (size_t)task + 1] =
			(struct keyed){ placement->end_seconds, 2 * task + 1 };
	}
	keyed_sort_using(events, 2 * problem->task_count, events + 2 * problem->task_count);
}

/* Returns what the node's jobs were overcharged since its last event. */
static double pass_event(struct node_load *load, const struct node_class *class, struct share share,
                         struct keyed event)
{
	const double watts = share_added_watts(class, share);
	const double over_joules = clearly_below(class_extra_watts(class), load->added_watts)
	                                   ? (load->added_watts - class_extra_watts(class)) *
	                                             (event.key - load->since_seconds)
	                                   : 0;

	load->added_watts += event.index % 2 ? -watts : watts;
	load->since_seconds = event.key;
	return over_joules;
}

double overlap_joules(const struct overlap *overlap, const struct problem *problem,
                      const struct plan *plan)
{
	double joules = 0;

	if (!problem->may_overlap)
		return 0;
	memset(overlap->loads, 0, problem->host_count * sizeof(*overlap->loads));
	list_events(overlap->events, problem, plan);
	for (size_t i = 0; i < 2 * problem->task_count; i++) {
		const struct keyed event = overlap->events[i];
		const struct placement *placement =
			&plan->placements[problem->tasks[event.index / 2].job];

		for (size_t n = 0; n < placement->share_count; n++) {
			const struct share share = plan->shares[placement->first_share + n];

			joules += pass_event(&overlap->loads[share.node],
			                     cluster_class_of(problem->batch->cluster, share.node),
			                     share, event);
		}
	}
	return joules;
}
