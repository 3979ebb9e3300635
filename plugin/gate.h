/* gate.h - keeps backfill from beginning a cycle while new jobs have no fence yet
 *
 * Backfill takes check_bf_running_lock just before each cycle, with no other lock held. The gate
 * is that mutex, kept for the length of a burst of submissions and never for long.
 */

#ifndef PLUGIN_GATE_H
#define PLUGIN_GATE_H

#include <stdbool.h>

/* Start it zeroed, and use it from one thread. */
struct gate {
	bool closed;
	double closed_seconds;
	double needed_seconds;
};

/* Closes the gate if it can without waiting, or keeps it closed. */
void gate_close(struct gate *gate);

/* Says that every job has its fence. The gate opens once submissions pause, or it has been
 * closed for too long.
 */
void gate_relax(struct gate *gate);

void gate_open(struct gate *gate);

#endif
