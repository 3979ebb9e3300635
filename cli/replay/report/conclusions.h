/* conclusions.h - a comparison in sentences, for the terminal and the page alike */

#ifndef CLI_REPLAY_REPORT_CONCLUSIONS_H
#define CLI_REPLAY_REPORT_CONCLUSIONS_H

#include "cli/output/figures.h"
#include "cli/replay/compare/comparison.h"

/* Each returns lines of one sentence, for the caller to free. */

/* What `energy` saves against each baseline, whom it holds, and how true to the log the waits are.
 */
char *conclusions_of_policies(const struct comparison *comparison);

/* What to do, what that saves, and what the plugin adds to it. */
char *conclusions_of_advice(const struct comparison *comparison);

/* Such as "Weights + power saving + 9 nodes off", with no newline. */
char *alternative_name(const struct alternative *alternative);

/* "energy", "cost" or "CO2". */
const char *objective_noun(enum objective objective);

/* Such as "+5.2 min" or "-12 s". */
struct figure added_wait_figure(double seconds);

/* Such as "-8.2%", for a saving of 0.082. */
struct figure change_figure(double saving);

#endif
