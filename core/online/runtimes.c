/* runtimes.c - a fixed-size cache of how long like jobs took */

#include "core/online/runtimes.h"

#include <math.h>
#include <stdlib.h>

#include "core/online/idmap.h"

enum {
	SLOT_COUNT = 1 << 15
};

/* For a job with no limit and no history. */
static const double UNKNOWN_WORK_SECONDS = 3600;

/* The weight of the latest job in a running mean. */
static const double LATEST_WEIGHT = 0.5;

struct history {
	uint64_t hash;
	double mean_seconds; /* 0 in a vacant slot */
};

struct runtimes {
	struct history slots[SLOT_COUNT];
};

struct runtimes *runtimes_create(void)
{
	return calloc(1, sizeof(struct runtimes));
}

void runtimes_destroy(struct runtimes *runtimes)
{
	free(runtimes);
}

static uint64_t hash_of(struct runtime_key key)
{
	const uint64_t limit = (uint64_t)fmin(fmax(key.limit_seconds, 0), 0x1p63);

	return idmap_mix(idmap_mix(idmap_mix(0, key.user), key.cpus), limit);
}

void runtimes_learn(struct runtimes *runtimes, struct runtime_key key, double work_seconds)
{
	const uint64_t hash = hash_of(key);
	struct history *history = &runtimes->slots[hash % SLOT_COUNT];

	if (!isfinite(work_seconds))
		return;
	work_seconds = fmax(work_seconds, 1);
	if (history->hash == hash && history->mean_seconds > 0)
		history->mean_seconds += LATEST_WEIGHT * (work_seconds - history->mean_seconds);
	else
		*history = (struct history){ hash, work_seconds };
}

/* Halfway, on a log scale, from what like jobs took to the limit: a run of quick failures often
 * ends in a job that does use its time, and to take a long job for a short one costs most.
 */
double runtimes_guess(const struct runtimes *runtimes, struct runtime_key key)
{
	const uint64_t hash = hash_of(key);
	const struct history *history = &runtimes->slots[hash % SLOT_COUNT];
	const double limit_seconds =
		isfinite(key.limit_seconds) ? fmax(key.limit_seconds, 1) : UNKNOWN_WORK_SECONDS;

	if (history->hash == hash && history->mean_seconds > 0)
		return sqrt(history->mean_seconds) * sqrt(limit_seconds);
	return limit_seconds;
}
