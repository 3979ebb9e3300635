/* runtimes.h - run-time guesses, learnt from each user's finished jobs */

#ifndef CORE_ONLINE_BOOKKEEPING_RUNTIMES_H
#define CORE_ONLINE_BOOKKEEPING_RUNTIMES_H

#include "core/model.h"

enum {
	RUNTIMES_UNKNOWN_SECONDS = 3600 /* stands in for the limit of a job that has none */
};

/* What is known of a job before it runs. */
struct runtime_key {
	uint32_t user;
	uint32_t cpus;
	double limit_seconds; /* INFINITY for none */
};

struct runtimes;

/* Its memory is bounded, however many jobs it sees. Returns NULL without memory. */
struct runtimes *runtimes_create(void);
void runtimes_destroy(struct runtimes *runtimes);

/* Records that a job took `work_seconds`, at speed 1. */
void runtimes_learn(struct runtimes *runtimes, struct runtime_key key, double work_seconds);

/* Records that a job was cut off at its limit after `work_seconds`, and so had more to do. */
void runtimes_learn_timeout(struct runtimes *runtimes, struct runtime_key key, double work_seconds);

/* A work that the job is very unlikely to exceed: its limit, until many like jobs have ended.
 * It is finite, so that dividing it by the limit gives the job's least speed.
 */
double runtimes_cautious(const struct runtimes *runtimes, struct runtime_key key);

/* The expected work of a job: always finite and above 0. With no history it is the limit. */
double runtimes_guess(const struct runtimes *runtimes, struct runtime_key key);

/* The same for jobs that get the same guesses. */
uint64_t runtimes_hash(struct runtime_key key);

#endif
