/* target_classes.h - the classes that held jobs wait for */

#ifndef CORE_ONLINE_POLICY_TARGET_CLASSES_H
#define CORE_ONLINE_POLICY_TARGET_CLASSES_H

#include "core/online/policy/forecast.h"

/* Some classes that jobs wait for. */
struct target {
	struct target *next;
	struct nodeset *nodes;
	uint64_t last_free_cpus; /* as the last call left them */
	bool has_gained;         /* room since then */
	bool has_lost;           /* to a job that no decision has put there */
	size_t class_count;
	uint32_t class_indices[];
};

/* All zero is ready for use. */
struct targets {
	struct target *first;
};

void targets_release(struct targets *targets);

/* These open and close a walk down the queue. Targets last for as long as any job is held. */
void targets_begin(struct targets *targets, const struct pass *pass);
void targets_end(struct targets *targets, const struct pass *pass);

/* The target of an outlook's classes up to `last`. NULL without memory. */
const struct target *targets_get(struct targets *targets, const struct occupancy *occupancy,
                                 const struct outlook *outlook, const struct class_prefix *last);

uint64_t target_free_cpus(const struct target *target, const struct occupancy *occupancy);

#endif
