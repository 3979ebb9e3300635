/* fit.h - a log's jobs, as requests that the replay's nodes can meet */

#ifndef CLI_REPLAY_INPUT_FIT_H
#define CLI_REPLAY_INPUT_FIT_H

#include "cli/replay/input/hardware.h"
#include "cli/replay/input/history.h"

/* Fills an empty history, and warns of each job that was changed or left out. Returns false after
 * saying that none is left. Release the history whatever the result.
 */
bool fit_trace(struct history *history, const struct trace *trace, const struct hardware *hardware);

#endif
