/* conf_lines.c - slurm.conf and energy.conf, as far as they change */

#include "cli/replay/report/conf_lines.h"

#include <stdlib.h>

#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "cli/replay/simulation/efficiency.h"
#include "conf/objective.h"
#include "conf/slurm_time.h"

char *switched_off_names(const struct hardware *hardware, const struct alternative *alternative)
{
	struct host_text hosts = { 0 };

	if (!alternative->switched_off_count)
		return text_printf("%s", "");
	for (size_t node = 0; node < hardware->cluster.node_count; node++) {
		if (nodeset_has(alternative->run->settings.switched_off, node))
			host_text_add(&hosts, hardware->facts[node].name);
	}
	return host_text_finish(&hosts);
}

static void append_weights(char **text, const struct experiment *experiment,
                           const struct run_settings *settings)
{
	const size_t node_count = experiment->hardware->cluster.node_count;
	uint32_t *weights = efficiency_weights(experiment, settings->suspend_after_seconds);
	struct host_text *hosts = must(calloc(node_count + 1, sizeof(*hosts)));

	for (size_t node = 0; node < node_count; node++)
		host_text_add(&hosts[weights[node]], experiment->hardware->facts[node].name);
	text_append(text, "# Add each Weight to the lines that define these nodes.\n");
	for (size_t weight = 1; weight <= node_count && hosts[weight].count; weight++) {
		char *names = host_text_finish(&hosts[weight]);

		text_append(text, "NodeName=%s Weight=%zu\n", names, weight);
		free(names);
	}
	free(hosts);
	free(weights);
}

static void append_power_saving(char **text, const struct hardware *hardware,
                                const struct run_settings *settings)
{
	if (isfinite(hardware->suspend_after_seconds))
		text_append(text, "# Also in each partition that has a longer one of its own.\n");
	else
		text_append(text, "# This needs a SuspendProgram and a ResumeProgram that switch "
		                  "nodes off and on.\n");
	text_append(text, "SuspendTime=%.0f\n", settings->suspend_after_seconds);
}

char *slurm_conf_lines(const struct experiment *experiment, const struct alternative *alternative)
{
	const struct run_settings *settings = &alternative->run->settings;
	char *off_names = switched_off_names(experiment->hardware, alternative);
	char *text = text_printf("%s", "");

	if (alternative->uses_plugin)
		text_append(&text, "SchedulerType=sched/energy\n"
		                   "# Beside any parameters that are there already.\n"
		                   "SchedulerParameters=sched_interval=-1\n");
	if (alternative->sets_weights)
		append_weights(&text, experiment, settings);
	if (alternative->sets_suspend_time)
		append_power_saving(&text, experiment->hardware, settings);
	if (*off_names)
		text_append(&text,
		            "# Drain these nodes, and switch them off.\n"
		            "DownNodes=%s State=DOWN Reason=\"switched off to save energy\"\n",
		            off_names);
	free(off_names);
	return text;
}

char *energy_conf_lines(const struct alternative *alternative)
{
	const struct policy *policy = &alternative->run->settings.policy;
	char *text = text_printf("%s", "");

	if (!alternative->uses_plugin)
		return text;
	text_append(&text, "# If it has a policy already, set these keys in that.\n");
	if (policy->objective != OBJECTIVE_ENERGY)
		text_append(&text, "# This needs a %s that is kept up to date.\n",
		            policy->objective == OBJECTIVE_COST ? "tariff, or a price_file"
		                                                : "co2_file");
	text_append(&text, "policy = { max_delay = \"%s\"; patience = %g; objective = \"%s\"; };\n",
	            slurm_time_format(policy->max_delay_seconds).text, policy->patience,
	            objective_name(policy->objective));
	return text;
}
