/* starter.c - a first energy.conf, for an admin to finish */

#include <math.h>
#include <stdlib.h>

#include "cli/init/node_groups.h"
#include "cli/output/figures.h"
#include "cli/output/message.h"
#include "conf/stated.h"

static const char opening[] =
	"# energy.conf - what each node draws, for sched/energy. See energy.conf(5).\n"
	"#\n"
	"# Started by `senergy init`, which groups the nodes that look alike to Slurm.\n"
	"# Split a group whose nodes differ in power or speed. After an edit, run\n"
	"# `senergy check` and then `scontrol reconfigure`.\n"
	"\n"
	"nodes = (\n";

static const char closing[] =
	");\n"
	"\n"
	"# The defaults. Times are quoted, and spelt as for `sbatch --time`.\n"
	"policy = {\n"
	"  # algorithm = \"refined\";  # or \"paper\"\n"
	"  # max_delay = \"4:00:00\";  # the longest that a job is held back to save energy\n"
	"  # batch_window = \"0:02\";  # jobs that arrive within this are planned together\n"
	"};\n";

/* Takes `setting`. */
static void print_setting(FILE *stream, char *setting, const char *comment)
{
	fprintf(stream, "    %-28s# %s\n", setting, comment);
	free(setting);
}

static char *watts_setting(const char *key, double watts)
{
	if (isnan(watts))
		return text_printf("%s = \"" CONF_BLANK "\";", key);
	return text_printf("%s = %.15g;", key, watts);
}

static void print_gpus(FILE *stream, uint32_t gpus, double gpu_watts)
{
	print_setting(stream, text_printf("gpus = %u;", gpus), "for offline use");
	print_setting(stream,
	              gpu_watts > 0 ? watts_setting("gpu_watts", gpu_watts)
	                            : text_printf("# gpu_watts = 250;"),
	              "what one busy GPU adds");
	print_setting(stream, text_printf("# gpu_speed = 1;"), "the speed of a job that has GPUs");
}

static void print_entry(FILE *stream, const struct node_group *group, const char *hardware)
{
	const struct power_fit fit = power_fit_rounded(group->fit, group->gpus);
	char *provenance = group_provenance(group);

	fprintf(stream, "  # %s: ", count_figure(group->node_count, "node").text);
	print_escaped(stream, hardware);
	fprintf(stream, "\n  # Watts: %s.\n  {\n    names = \"%s\";\n", provenance, group->names);
	print_setting(stream, watts_setting("working_watts", fit.working_watts),
	              "the whole node, at full load");
	print_setting(stream, watts_setting("idle_watts", fit.idle_watts), "awake, with no job");
	print_setting(stream, text_printf("cpus = %u;", group->cpus), "for offline use");
	print_setting(stream, text_printf("# speed = 1;"),
	              "2 if a typical job takes half as long here");
	if (group->gpus > 0)
		print_gpus(stream, group->gpus, fit.gpu_watts);
	if (group->may_sleep) {
		print_setting(stream, text_printf("# sleep_watts = 0;"),
		              "suspended by power saving");
		print_setting(stream, text_printf("# wake_seconds = 0;"),
		              "from sleep to ready for a job");
	}
	free(provenance);
}

void node_groups_print_conf(const struct node_groups *groups, FILE *stream)
{
	fputs(opening, stream);
	for (size_t i = 0; i < groups->hardware.count; i++) {
		print_entry(stream, &groups->groups[i], groups->hardware.names[i]);
		fputs(i + 1 < groups->hardware.count ? "  },\n\n" : "  }\n", stream);
	}
	fputs(closing, stream);
}
