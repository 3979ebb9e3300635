/* sequence.h - put each node's whole-node jobs in order, and give them their times */

#ifndef CORE_PLAN_SERIAL_SEQUENCE_H
#define CORE_PLAN_SERIAL_SEQUENCE_H

#include "core/plan/draft.h"
#include "core/plan/serial/serial.h"

/* Redraws and closes the draft. Each node runs its jobs back to back in priority order, except
 * that its longest goes last if a job would otherwise be held past its max_delay.
 * `*punctual` says whether every job's max_delay is honoured in the end.
 */
enum outcome sequence_draw(struct draft *draft, const struct problem *problem,
                           const struct roster *roster, bool *punctual);

#endif
