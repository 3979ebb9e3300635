/* draft.h - a plan in the making, and what it costs */

#ifndef CORE_PLAN_DRAFT_H
#define CORE_PLAN_DRAFT_H

#include "core/plan/overlap.h"

/* From the start of a node's first job to the end of its last. */
struct span {
	double first_seconds;
	double last_seconds;
	bool used;
};

struct draft {
	struct plan *plan;  /* its totals are good after draft_close() */
	struct span *spans; /* one for each node */
	size_t share_count;
	size_t share_capacity;
	struct score score;
	struct overlap overlap;
	double overlap_joules;
};

/* An empty draft, or NULL without memory. */
struct draft *draft_create(const struct problem *problem);
void draft_destroy(struct draft *draft);
void draft_clear(struct draft *draft, const struct problem *problem);

/* Places a job that has no place yet. */
enum outcome draft_place(struct draft *draft, uint32_t job, const struct share *shares,
                         size_t share_count, double start_seconds, double end_seconds);

/* Counts up the energy and the score. */
void draft_close(struct draft *draft, const struct problem *problem);

/* Exchanges the two if the challenger, once closed, has the better score, and says so. */
bool draft_challenge(struct draft *best, struct draft *challenger);
void draft_swap(struct draft *a, struct draft *b);

/* What a node that can sleep costs, above rest, to wake and to keep awake for the span. */
double span_joules(struct span span, const struct host *host);

static inline struct span span_extended(struct span span, double start_seconds, double end_seconds)
{
	return (struct span){
		.first_seconds =
			span.used ? lesser(span.first_seconds, start_seconds) : start_seconds,
		.last_seconds = greater(span.last_seconds, end_seconds),
		.used = true,
	};
}

#endif
