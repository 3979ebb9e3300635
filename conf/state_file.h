/* state_file.h - what the plugin and `senergy status` agree on; see docs/monitoring.md */

#ifndef CONF_STATE_FILE_H
#define CONF_STATE_FILE_H

/* In Slurm's StateSaveLocation. */
#define STATE_FILE_NAME "energy_state.json"

enum {
	/* Fields may be added without raising it. */
	STATE_FILE_VERSION = 1,
	STATE_FILE_MAX_BYTES = 64 << 20,
	/* A running plugin rewrites the file at least this often. */
	STATE_FILE_HEARTBEAT_SECONDS = 20,
};

#endif
