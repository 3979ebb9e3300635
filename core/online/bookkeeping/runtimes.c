/* runtimes.c - a fixed-size cache of how much of their time limits like jobs used */

#include "core/online/bookkeeping/runtimes.h"

#include <math.h>
#include <stdlib.h>

#include "core/online/bookkeeping/idmap.h"
#include "core/plan/numbers.h"

enum {
	SLOT_COUNT = 1 << 16
};

/* Ever closer kin of a job. */
enum kinship {
	SAME_USER,
	SAME_LIMIT_TOO,
	SAME_CPUS_TOO,
	KINSHIP_COUNT,
};

/* What is left of a job's weight each time that another of its kin ends. */
static const double FADING = 0.75;

/* With no limits to tell them apart, a few long jobs hide among many, and hold most of the work. */
static const double UNLIMITED_FADING = 0.99;

/* What wider kin suggest weighs as much as this many jobs of closer kin. A run of quick failures
 * often ends in a job that does use its time, so a few jobs must not decide.
 */
static const double PRIOR_WEIGHT = 3;

/* A cautious guess is the longest of at least so many like jobs, with a margin. A job that is quick
 * both by the clock and for its limit may have failed, and is no witness.
 */
static const double LEAST_WITNESSES = 10, CAUTIOUS_MARGIN = 1.5, PEAK_FADING = 0.995;
static const double QUICK_SECONDS = 600, QUICK_FRACTION = 0.1;

struct history {
	uint64_t hash;
	double used;   /* the weighted sum of the parts of their limits that jobs used */
	double weight; /* the sum of the weights */
	float peak;    /* the largest part of its limit that a witness used, slowly fading */
	float witness_count;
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

static uint64_t hash_of(struct runtime_key key, enum kinship kinship)
{
	uint64_t hash = idmap_mix(idmap_mix(1, kinship), key.user);

	if (kinship >= SAME_LIMIT_TOO)
		hash = idmap_mix(hash, (uint64_t)lesser(greater(key.limit_seconds, 0), 0x1p63));
	return kinship >= SAME_CPUS_TOO ? idmap_mix(hash, key.cpus) : hash;
}

uint64_t runtimes_hash(struct runtime_key key)
{
	return hash_of(key, SAME_CPUS_TOO);
}

/* Jobs with a limit and jobs with none say nothing about each other. */
static enum kinship widest_kin(struct runtime_key key)
{
	return isfinite(key.limit_seconds) ? SAME_USER : SAME_LIMIT_TOO;
}

static double limit_of(struct runtime_key key)
{
	return isfinite(key.limit_seconds) ? greater(key.limit_seconds, 1)
	                                   : RUNTIMES_UNKNOWN_SECONDS;
}

void runtimes_learn(struct runtimes *runtimes, struct runtime_key key, double work_seconds)
{
	if (!isfinite(work_seconds))
		return;

	const double most_seconds = isfinite(key.limit_seconds) ? limit_of(key) : INFINITY;
	const double fading = isfinite(key.limit_seconds) ? FADING : UNLIMITED_FADING;
	const double used = lesser(greater(work_seconds, 1), most_seconds) / limit_of(key);

	for (enum kinship kinship = widest_kin(key); kinship < KINSHIP_COUNT; kinship++) {
		const uint64_t hash = hash_of(key, kinship);
		struct history *history = &runtimes->slots[hash % SLOT_COUNT];

		if (history->hash != hash)
			*history = (struct history){ .hash = hash };
		history->used = fading * history->used + used;
		history->weight = fading * history->weight + 1;
		if (work_seconds < QUICK_SECONDS && used < QUICK_FRACTION)
			continue;
		history->peak =
			(float)greater(PEAK_FADING * history->peak, work_seconds / limit_of(key));
		history->witness_count++;
	}
}

void runtimes_learn_timeout(struct runtimes *runtimes, struct runtime_key key, double work_seconds)
{
	runtimes_learn(runtimes, key, greater(work_seconds, limit_of(key)));
}

double runtimes_cautious(const struct runtimes *runtimes, struct runtime_key key)
{
	const uint64_t hash = runtimes_hash(key);
	const struct history *history = &runtimes->slots[hash % SLOT_COUNT];

	if (history->hash != hash)
		return limit_of(key);

	const double used = history->witness_count < LEAST_WITNESSES
	                            ? 1
	                            : lesser(1, CAUTIOUS_MARGIN * history->peak);

	return greater(used, history->peak) * limit_of(key);
}

double runtimes_guess(const struct runtimes *runtimes, struct runtime_key key)
{
	double used = 1;

	for (enum kinship kinship = widest_kin(key); kinship < KINSHIP_COUNT; kinship++) {
		const uint64_t hash = hash_of(key, kinship);
		const struct history *history = &runtimes->slots[hash % SLOT_COUNT];

		if (history->hash == hash)
			used = (history->used + PRIOR_WEIGHT * used) /
			       (history->weight + PRIOR_WEIGHT);
	}
	return used * limit_of(key);
}
