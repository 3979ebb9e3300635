/* counters.h - readings from the energy counters of a live cluster's nodes */

#ifndef CLI_CALIBRATION_COUNTERS_H
#define CLI_CALIBRATION_COUNTERS_H

#include "cli/calibration/readings.h"
#include "cli/live/site.h"

/* Whether Slurm gathers energy at all. */
bool counters_exist(const struct site *site);

/* What Slurm's kind of counter does not measure; NULL if it may be the whole node. */
const char *counters_blind_spot(const struct site *site);

/* Adds what each node's counter read when the site was opened. */
void counters_read_once(struct readings *readings, const struct site *site);

/* Adds each new value for so long, or until an interrupt, with progress on standard error. */
void counters_sample(struct readings *readings, const struct site *site, double seconds);

#endif
