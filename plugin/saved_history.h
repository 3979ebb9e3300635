/* saved_history.h - what the plugin has learnt and promised, kept across a restart
 *
 * From Slurm 23.11 every reconfigure is a restart. docs/architecture.md has the format.
 */

#ifndef PLUGIN_SAVED_HISTORY_H
#define PLUGIN_SAVED_HISTORY_H

#include "plugin/files/file_writer.h"
#include "plugin/snapshot/allocations.h"

/* Start it zeroed, and use it from one thread with no lock held. */
struct saved_history {
	char path[PATH_MAX];
	struct file_writer writer;
	double due_seconds;
	bool outdated; /* the caller sets it */
};

/* Reads the file, which lies beside `state_path`. One that cannot be read is logged and set aside.
 */
void saved_history_restore(struct saved_history *saved, const char *state_path,
                           struct history *history);

/* Has the file written now and then, without waiting for the disk. */
void saved_history_tick(struct saved_history *saved, const struct history *history);

/* Writes it for the last time. */
void saved_history_finish(struct saved_history *saved, const struct history *history);

#endif
