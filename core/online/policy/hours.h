/* hours.h - what a joule weighs at each time ahead, and the best hour for a job to start in */

#ifndef CORE_ONLINE_POLICY_HOURS_H
#define CORE_ONLINE_POLICY_HOURS_H

#include "core/online/policy/job_cost.h"
#include "core/series.h"

enum {
	HOURS_SLOTS = 96 /* of half an hour; the last stands for all later time */
};

/* All zero weighs every joule alike. */
struct hours {
	struct series series;
	double total;       /* of its values, by which to tell a new series from the last */
	double usual_value; /* at which a joule weighs 1 */
	bool vary;          /* the series has time left, and is not flat in it */
	bool changed;       /* since the last call, so that earlier choices are out of date */
	bool is_new;

	/* Within a call, once a job has asked: the CPUs that running and held jobs will keep. */
	double busy_cpus[HOURS_SLOTS];
	double wanted_cpus; /* by all of them together */
	bool knows_busy_cpus;
};

/* NULL for none. */
void hours_set_series(struct hours *hours, const struct series *series);

/* Opens a call. */
void hours_begin(struct hours *hours, double now_seconds);

/* The mean weight of a joule over a span of time, while the hours vary. */
double hours_weight(const struct hours *hours, double start_seconds, double length_seconds);

/* A job's run, as it would be on the nodes that it could have now. */
struct run {
	double joules, seconds, cpus;
	double longest_seconds;  /* if the guess is too short */
	double room_cpus;        /* of the nodes that would cost it no more than those it has now */
	struct cost_range range; /* of its joules on any nodes */
};

/* Its joules, each weighed by when it would be drawn. */
double hours_weigh_run(const struct hours *hours, double start_seconds, struct run run);

/* The start, by the job's deadline and within the series, at which it has room and at which its
 * weighed joules and the price of its wait are least. A later start than now books the room.
 */
double hours_choose_start(struct hours *hours, const struct pass *pass,
                          const struct request *request, struct run run, double price_watts);

#endif
