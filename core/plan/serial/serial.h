/* serial.h - both algorithms for batches in which every task takes one whole node */

#ifndef CORE_PLAN_SERIAL_SERIAL_H
#define CORE_PLAN_SERIAL_SERIAL_H

#include "core/plan/bound.h"

/* These fill in `node_of_job` for each task, and pay no heed to max_delay. */
enum outcome serial_by_paper(const struct problem *problem, uint32_t *node_of_job);

/* If it proves its answer optimal, it raises the bound to meet it. */
enum outcome serial_refined(const struct problem *problem, struct bound *bound,
                            uint32_t *node_of_job);

#endif
