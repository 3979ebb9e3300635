/* scenario.h - energy.conf's nodes, in the states that the command line gives them */

#ifndef CLI_BATCH_SCENARIO_H
#define CLI_BATCH_SCENARIO_H

#include "cli/batch/workload.h"
#include "cli/input/options.h"

/* The values of --may-sleep NODES, --asleep NODES and --busy NODES[:CPUS[:GPUS]]=TIME. */
struct scenario {
	struct option_list may_sleep, asleep, busy;
};

/* A workload with no job yet. Returns NULL after saying what is wrong. */
struct workload *scenario_build(const struct scenario *scenario, const struct energy_conf *conf);
void scenario_clear(struct scenario *scenario);

#endif
