/* calendar.h - from when each node's CPUs and GPUs are free for good */

#ifndef CORE_PLAN_SHAPED_CALENDAR_H
#define CORE_PLAN_SHAPED_CALENDAR_H

#include "core/plan/problem.h"

/* CPUs of one node, or parts of its GPUs, that come free at one time. */
struct release {
	double seconds;
	uint32_t amount;
};

struct agenda {
	struct release *releases; /* by rising time; together they are all that the node has */
	size_t count;
	size_t capacity;
};

/* It keeps no record of the time that a CPU idles before its next job, so it never offers it. */
struct calendar {
	const struct problem *problem;
	struct agenda *cpus; /* one for each node */
	struct agenda *gpus; /* likewise; NULL if no task has any */
	struct arena *arena;
};

/* It needs calendar_reset() before use. Without memory, marks the arena as failed. */
struct calendar calendar_create(const struct problem *problem, struct arena *arena);

/* Forgets everything but the bookings. */
enum outcome calendar_reset(struct calendar *calendar);

/* When all of the share is free; INFINITY if the node has not so much. */
double calendar_free_seconds(const struct calendar *calendar, struct share share);
uint32_t calendar_free_cpus(const struct calendar *calendar, uint32_t node, double seconds);

/* The same of the CPUs that can be taken without stranding a free GPU, where tasks have GPUs. Such
 * CPUs need not stay spare, so the time is only the first.
 */
double calendar_spare_seconds(const struct calendar *calendar, struct share share);
uint32_t calendar_spare_cpus(const struct calendar *calendar, uint32_t node, double seconds);

/* Holds CPUs and GPUs that are free by the start, choosing those that would idle least before it.
 */
enum outcome calendar_hold(struct calendar *calendar, struct share share, double start_seconds,
                           double end_seconds);

#endif
