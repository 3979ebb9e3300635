/* model.c - comparisons and names for the model's types */

#include "core/model.h"

#include <string.h>

static const char *const algorithm_names[] = {
	[ALGORITHM_REFINED] = "refined",
	[ALGORITHM_PAPER] = "paper",
};

bool class_equal(const struct node_class *a, const struct node_class *b)
{
	return a->working_watts == b->working_watts && a->idle_watts == b->idle_watts &&
	       a->sleep_watts == b->sleep_watts && a->wake_seconds == b->wake_seconds &&
	       a->speed == b->speed && a->cpus == b->cpus && a->gpus == b->gpus &&
	       a->gpu_watts == b->gpu_watts && class_speed(a, true) == class_speed(b, true);
}

const char *algorithm_name(enum algorithm algorithm)
{
	return algorithm_names[algorithm];
}

bool algorithm_from_name(const char *name, enum algorithm *algorithm)
{
	for (size_t i = 0; i < sizeof(algorithm_names) / sizeof(*algorithm_names); i++) {
		if (strcmp(name, algorithm_names[i]) == 0) {
			*algorithm = (enum algorithm)i;
			return true;
		}
	}
	return false;
}
