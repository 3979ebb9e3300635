/* agent.h - the plugin's thread, which takes the place of Slurm's main scheduling loop */

#ifndef PLUGIN_AGENT_H
#define PLUGIN_AGENT_H

/* How the agent hears of `scontrol reconfigure`. */
enum agent_news {
	AGENT_IS_TOLD, /* through agent_reconfigure() */
	AGENT_WATCHES, /* slurm.conf's time stamp, for a kind of plugin that Slurm does not tell */
};

struct agent;

/* The agent waits until this slurmctld is the active controller. Logs and returns NULL if it
 * cannot start; the other two then do nothing.
 */
struct agent *agent_start(enum agent_news news);

/* Takes no lock, so it may be called under any. */
void agent_reconfigure(struct agent *agent);

/* Has the agent lift its masks and end. If the caller holds a lock that this needs, the agent
 * is left after `patience_seconds` to finish by itself.
 */
void agent_stop(struct agent *agent, int patience_seconds);

#endif
