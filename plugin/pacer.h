/* pacer.h - when the next pass is due, found without taking a lock
 *
 * slurmctld tells a scheduler plugin nothing, so the pacer watches its statistics counters,
 * which move at once, and its time stamps, which move in whole seconds but miss nothing.
 */

#ifndef PLUGIN_PACER_H
#define PLUGIN_PACER_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

struct counters {
	uint32_t submitted;
	uint32_t started;
	uint32_t ended;
	uint32_t backfill_cycles;
};

/* What a pass asks of the pacer. */
struct follow_up {
	double delay_seconds; /* pass again after this long at most; INFINITY for no need */
	bool watch_nodes;     /* a change of nodes, partitions or reservations matters */
	bool watch_backfill;  /* backfill wipes the expected starts of held jobs */
	bool nodes_completing;
};

/* Start it zeroed, and a pass is due. Times are steady_seconds(). */
struct pacer {
	struct counters seen; /* at the start of the last pass */
	time_t seen_stamp;
	struct follow_up follow_up;
	double began_seconds;
	double ended_seconds;
	double job_ended_seconds;
};

struct counters counters_read(void);

bool pacer_is_due(const struct pacer *pacer);

/* Whether jobs were submitted since the last pass began. */
bool pacer_has_newcomers(const struct pacer *pacer);

void pacer_begin(struct pacer *pacer);
void pacer_end(struct pacer *pacer, struct follow_up follow_up);

#endif
