/* forecast.h - how much room the cheaper classes are expected to have, and when
 *
 * Time ahead is cut into steps that lengthen as guesses get vaguer. Step 0 is now.
 */

#ifndef CORE_ONLINE_POLICY_FORECAST_H
#define CORE_ONLINE_POLICY_FORECAST_H

#include "core/online/bookkeeping/pass.h"

enum {
	FORECAST_STEPS = 40 /* two to each doubling, from a second to six days */
};

/* The room in one class and all cheaper ones. */
struct class_prefix {
	struct offer offer; /* the class and its rank */
	bool has_equal;     /* the next class is no dearer */
	double capacity_units;
	double capacity_cpus; /* all of those nodes', though a unit may be only a part of one */
	double unit_cpus;     /* what a unit takes, on average */
	double least_unit_cpus;
	double soonest_seconds; /* until it can grow, if jobs end as early as is likely */
	int64_t units[FORECAST_STEPS];
};

/* The waiting jobs with the same allowed nodes, among the first `seen_count` of the queue. */
struct backlog {
	size_t seen_count, job_count;
	double cpus;
};

/* What one kind of job can expect. */
struct outlook {
	struct backlog backlog;
	double busy_cpus; /* now, on its nodes; GPUs count as their part of a node */
	bool is_carried;  /* over from an earlier pass */
	double made_seconds;
	size_t start_count;                /* the forecast's, when it was made */
	double least_speed;                /* slower classes are left out */
	const struct class_prefix *widest; /* of those without the dearest classes; or NULL */
	size_t prefix_count;
	struct class_prefix prefixes[]; /* cheapest first; only classes that the kind can use */
};

/* All zero is empty. */
struct forecast {
	struct outlook **outlooks; /* of this pass, by kind */
	size_t outlook_count, outlook_capacity;
	struct outlook *pooled; /* for jobs that any CPUs will do for; it outlasts the pass */
	size_t effort;          /* nodes and jobs looked at in this pass */
	size_t start_count;     /* in all earlier passes */
};

void forecast_end_pass(struct forecast *forecast, const struct pass *pass);
void forecast_release(struct forecast *forecast);

/* The time from now to a step: 0, 1, 1.5, 2, 3, 4, 6, 8, 12, ... */
static inline double forecast_step_seconds(size_t step)
{
	return step ? (double)(UINT64_C(1) << (step - 1) / 2) * (step % 2 ? 1 : 1.5) : 0;
}

/* The first step that is at least `seconds` away, or else FORECAST_STEPS. */
size_t forecast_step_of(double seconds);

/* As of the pass's latest start, or nearly, for a job that could now run at `speed`. The effort of
 * a pass is bounded; once it is spent this gives what it had before, or NULL. So it does without
 * memory.
 */
struct outlook *forecast_outlook(struct forecast *forecast, struct pass *pass,
                                 const struct request *request, double speed);

#endif
