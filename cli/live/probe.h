/* probe.h - trying libslurm out in a child process
 *
 * libslurm ends the process over a bad slurm.conf, and retries a silent controller for many
 * seconds. A child finds out how far it is safe to go.
 */

#ifndef CLI_LIVE_PROBE_H
#define CLI_LIVE_PROBE_H

enum reach {
	REACH_NOTHING,    /* there is no slurm.conf, or libslurm refuses it */
	REACH_SLURM_CONF, /* it can be read, but no controller answers in time */
	REACH_CONTROLLER,
};

struct probe {
	enum reach reach;
	char obstacle[512]; /* what stopped it short of the controller */
};

/* `slurm_conf_path` may be NULL. Without a slurm.conf, no controller is looked for. */
struct probe probe_cluster(const char *slurm_conf_path, double timeout_seconds);

#endif
