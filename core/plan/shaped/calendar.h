/* calendar.h - from when each node's CPUs are free for good */

#ifndef CORE_PLAN_SHAPED_CALENDAR_H
#define CORE_PLAN_SHAPED_CALENDAR_H

#include "core/plan/problem.h"

/* CPUs of one node that come free at one time. */
struct release {
	double seconds;
	uint32_t cpus;
};

struct agenda {
	struct release *releases; /* by rising time; together they are all the node's CPUs */
	size_t count;
	size_t capacity;
};

/* It keeps no record of the time that a CPU idles before its next job, so it never offers it. */
struct calendar {
	const struct problem *problem;
	struct agenda *agendas; /* one for each node */
	struct arena *arena;
};

/* It needs calendar_reset() before use. Without memory, marks the arena as failed. */
struct calendar calendar_create(const struct problem *problem, struct arena *arena);

/* Forgets everything but the bookings. */
enum outcome calendar_reset(struct calendar *calendar);

/* When the share's CPUs are free together; INFINITY if the node has not so many. */
double calendar_free_seconds(const struct calendar *calendar, struct share share);
uint32_t calendar_free_cpus(const struct calendar *calendar, uint32_t node, double seconds);

/* Holds CPUs that are free by the start, choosing those that would idle least before it. */
enum outcome calendar_hold(struct calendar *calendar, struct share share, double start_seconds,
                           double end_seconds);

#endif
