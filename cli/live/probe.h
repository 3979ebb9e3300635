/* probe.h - trying libslurm out in a child process
 *
 * libslurm ends the process over a bad slurm.conf, and retries a silent controller for many
 * seconds. A child finds out how far it is safe to go.
 */

#ifndef CLI_LIVE_PROBE_H
#define CLI_LIVE_PROBE_H

enum probe_result {
	PROBE_NOTHING,    /* there is no slurm.conf, or libslurm refuses it */
	PROBE_SLURM_CONF, /* it can be read, but no controller answers in time */
	PROBE_CONTROLLER,
};

struct probe {
	enum probe_result result;
	char obstacle[512]; /* what stopped it short of the controller */
};

/* `slurm_conf_path` may be NULL. Without a slurm.conf, no controller is looked for. */
struct probe probe_cluster(const char *slurm_conf_path, double timeout_seconds);

#endif
