/* plan_specimen.h - batches for the planner's tests, built by hand or by chance */

#ifndef TESTS_UNIT_CORE_PLAN_PLAN_SPECIMEN_H
#define TESTS_UNIT_CORE_PLAN_PLAN_SPECIMEN_H

#include "core/plan/plan.h"
#include "tests/unit/unit.h"

enum {
	SPECIMEN_MOST_NODES = 200,
	SPECIMEN_MOST_JOBS = 6000,
	SPECIMEN_MOST_SETS = 4,
};

/* A batch with the memory behind it. */
struct specimen {
	struct batch batch;
	struct cluster cluster;
	struct node_class classes[SPECIMEN_MOST_NODES];
	struct node nodes[SPECIMEN_MOST_NODES];
	struct job jobs[SPECIMEN_MOST_JOBS];
	struct booking bookings[2 * SPECIMEN_MOST_NODES];
	struct nodeset *sets[SPECIMEN_MOST_SETS];
	size_t set_count;
};

/* What a random specimen may have beyond the paper's problem. */
enum trait {
	TRAIT_SHAPES = 1 << 0,
	TRAIT_ALLOWED = 1 << 1,
	TRAIT_BOOKINGS = 1 << 2,
	TRAIT_SLEEP = 1 << 3,
	TRAIT_DELAYS = 1 << 4,
	TRAIT_ALL = (1 << 5) - 1, /* but for GPUs */
	TRAIT_GPUS = 1 << 5,
};

struct dimensions {
	uint32_t node_count;
	uint32_t job_count;
	uint32_t most_cpus;
	unsigned traits;
};

struct specimen *specimen_create(void);
void specimen_destroy(struct specimen *specimen);

/* A speed or CPU count of 0 stands for 1. */
void specimen_add_nodes(struct specimen *specimen, size_t count, struct node_class class,
                        enum node_power power);

/* Adds jobs that may run anywhere and wait for ever, and returns the first. */
struct job *specimen_add_jobs(struct specimen *specimen, size_t count, double work_seconds,
                              struct shape shape);
void specimen_add_booking(struct specimen *specimen, struct share share, double end_seconds);

/* An empty set that the specimen owns. Add all nodes first. */
struct nodeset *specimen_add_set(struct specimen *specimen);

/* Often has no idle power, idle equal to working, jobs all alike, or extreme ratios. */
struct specimen *specimen_at_random(struct dice *dice, struct dimensions dimensions);

#endif
