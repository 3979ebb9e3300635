/* sched_energy.c - the entry points of SchedulerType=sched/energy */

#include "plugin/slurm/compat.h"

#include "plugin/agent.h"

PLUGIN_EXPORT const char plugin_name[] = "Energy-saving scheduler plugin";
PLUGIN_EXPORT const char plugin_type[] = "sched/energy";
PLUGIN_EXPORT const uint32_t plugin_version = SLURM_VERSION_NUMBER;

PLUGIN_EXPORT int init(void);
PLUGIN_EXPORT void fini(void);
PLUGIN_EXPORT int sched_p_reconfig(void);

enum {
	STOP_PATIENCE_SECONDS = 10
};

static struct agent *agent;

/* Slurm's own backfill plugin, which runs beside the agent as it does beside the main loop. */
static plugin_context_t *backfill;
static struct {
	int (*reconfig)(void);
} backfill_calls;

int init(void)
{
	const char *symbols[] = { "sched_p_reconfig" };

	backfill = plugin_context_create("sched", "sched/backfill", (void **)&backfill_calls,
	                                 symbols, sizeof(symbols));
	if (!backfill) {
		error(LOG_PREFIX
		      "cannot load sched/backfill; PluginDir must include Slurm's own plugins");
		return SLURM_ERROR;
	}
	agent = agent_start(AGENT_IS_TOLD);
	return SLURM_SUCCESS;
}

void fini(void)
{
	/* Backfill goes first, or it would start the jobs whose masks the agent lifts. */
	if (backfill)
		plugin_context_destroy(backfill);
	backfill = NULL;
	agent_stop(agent, STOP_PATIENCE_SECONDS);
	agent = NULL;
}

int sched_p_reconfig(void)
{
	agent_reconfigure(agent);
	return backfill_calls.reconfig();
}
