/* job_submit_energy.c - the entry points of JobSubmitPlugins=energy
 *
 * Slurm accepts heterogeneous jobs only under SchedulerType=sched/backfill. A site that needs
 * them loads the same agent from this slot instead. Submissions pass through untouched.
 */

#include "plugin/slurm/compat.h"

#include "plugin/agent.h"

PLUGIN_EXPORT const char plugin_name[] = "Energy-saving scheduler, beside sched/backfill";
PLUGIN_EXPORT const char plugin_type[] = "job_submit/energy";
PLUGIN_EXPORT const uint32_t plugin_version = SLURM_VERSION_NUMBER;

PLUGIN_EXPORT int init(void);
PLUGIN_EXPORT void fini(void);
PLUGIN_EXPORT int job_submit(const job_desc_msg_t *request, uint32_t user, char **message);
PLUGIN_EXPORT int job_modify(const job_desc_msg_t *request, const job_record_t *job, uint32_t user,
                             char **message);

/* Before 23.11 a reconfigure unloads this kind of plugin with every lock held. */
enum {
	STOP_PATIENCE_SECONDS = 1
};

static struct agent *agent;

int init(void)
{
	if (!xstrcmp(slurm_conf.schedtype, "sched/energy"))
		info(LOG_PREFIX
		     "SchedulerType loads the plugin already; JobSubmitPlugins=energy is idle");
	else
		agent = agent_start(AGENT_WATCHES);
	return SLURM_SUCCESS;
}

void fini(void)
{
	agent_stop(agent, STOP_PATIENCE_SECONDS);
	agent = NULL;
}

int job_submit(const job_desc_msg_t *request, uint32_t user, char **message)
{
	(void)request, (void)user, (void)message;
	return SLURM_SUCCESS;
}

int job_modify(const job_desc_msg_t *request, const job_record_t *job, uint32_t user,
               char **message)
{
	(void)request, (void)job, (void)user, (void)message;
	return SLURM_SUCCESS;
}
