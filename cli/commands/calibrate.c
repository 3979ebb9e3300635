/* calibrate.c - senergy calibrate: fit the watts of energy.conf to measured ones */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/calibration/calibration.h"
#include "cli/calibration/counters.h"
#include "cli/calibration/readings_file.h"
#include "cli/commands/commands.h"
#include "cli/input/site_files.h"
#include "cli/output/message.h"
#include "cli/slurm_conf/gres_text.h"

struct call {
	struct common_options common;
	const char *readings_path;
	double sample_seconds;
	double timeout_seconds;
	bool offline;
};

static void parse_call(struct call *call, int argc, char **argv)
{
	const struct option_spec specs[] = {
		{ "readings", "FILE", "a CSV file of node, busy_cpus, busy_gpus and watts",
		  .text = &call->readings_path },
		{ "sample", "TIME", "sample Slurm's energy counters for this long",
		  .time_seconds = &call->sample_seconds },
		{ "offline", NULL, "take the nodes' cpus and gpus from energy.conf alone",
		  .flag = &call->offline },
		timeout_option(&call->timeout_seconds),
		{ 0 },
	};
	const struct usage usage = {
		.description = "Fit each entry's idle, CPU and GPU watts to measured ones, and "
			       "print a new\n"
			       "energy.conf under a comment that compares them. The old file is "
			       "not touched.\n"
			       "TIME is as for sbatch --time: 30 is half an hour, and 0:30 half a "
			       "minute.\n",
		.options = specs,
	};

	*call = (struct call){ .sample_seconds = NAN, .timeout_seconds = DEFAULT_TIMEOUT_SECONDS };
	call->common = options_parse(&usage, argc, argv);
	if (isnan(call->sample_seconds) == !call->readings_path)
		wrong_call("calibrate", "give either --readings FILE or --sample TIME");
	if (call->offline && !call->readings_path)
		wrong_call("calibrate", "--sample needs the cluster, and so takes no --offline");
	if (isinf(call->sample_seconds))
		wrong_call("calibrate", "--sample takes a time that ends; Ctrl-C cuts it short");
}

static void add_live_nodes(struct readings *readings, const struct energy_conf *conf,
                           const struct site *site)
{
	for (uint32_t i = 0, entry; i < site->nodes->record_count; i++) {
		const node_info_t *node = site_node(site, i);

		if (node && energy_conf_find_class(conf, node->name, &entry))
			readings_add_node(
				readings, node->name,
				(struct metered_node){ .entry = entry,
			                               .cpus = site_cpus_of(node),
			                               .gpus = gres_count_cards(node->gres) });
	}
}

static struct metered_node stated_node(const struct energy_conf *conf, uint32_t entry)
{
	const struct node_class *class = &conf->cluster.classes[entry];

	return (struct metered_node){ .entry = entry, .cpus = class->cpus, .gpus = class->gpus };
}

static void add_stated_nodes(struct readings *readings, const struct energy_conf *conf)
{
	for (size_t node = 0; node < conf->cluster.node_count; node++)
		readings_add_node(readings, conf->node_names[node],
		                  stated_node(conf, conf->cluster.nodes[node].class_index));

	uint32_t entry;

	if (energy_conf_find_class(conf, "", &entry))
		readings->any_other = stated_node(conf, entry);
}

/* With a file of readings, a cluster only adds its own counts of CPUs and GPUs. */
static bool read_file(struct readings *readings, const struct energy_conf *conf,
                      const struct call *call)
{
	struct site site = call->offline ? (struct site){ 0 } : site_open(call->timeout_seconds);
	struct conf_error error;

	if (site.running)
		add_live_nodes(readings, conf, &site);
	site_close(&site);
	add_stated_nodes(readings, conf);
	if (readings_file_read(readings, call->readings_path, "energy.conf", &error))
		return true;
	message_refusal(&error);
	return false;
}

static bool sample(struct readings *readings, const struct energy_conf *conf, double seconds,
                   const char **blind_spot)
{
	struct site site;
	bool sampled = false;

	if (site_open_or_explain(&site)) {
		add_live_nodes(readings, conf, &site);
		*blind_spot = counters_blind_spot(&site);
		sampled = counters_exist(&site) && readings->node_names.count > 0;
		if (sampled)
			counters_sample(readings, &site, seconds);
		else if (counters_exist(&site))
			message_error("energy.conf covers no node of the cluster");
		else
			message_error(
				"the cluster has no energy counters; set AcctGatherEnergyType "
				"and AcctGatherNodeFreq in slurm.conf, or give --readings");
	}
	site_close(&site);
	return sampled;
}

static bool any_reading_is_kept(const struct readings *readings)
{
	size_t left_out[FLAW_COUNT] = { 0 };

	for (size_t i = 0; i < readings->entry_count; i++) {
		if (readings->entries[i].count > 0)
			return true;
		for (enum flaw flaw = 0; flaw < FLAW_COUNT; flaw++)
			left_out[flaw] += readings->entries[i].left_out[flaw];
	}

	char *flaws = flaws_text(left_out);

	message_error("there is no reading to fit%s%s", *flaws ? "; left out " : "", flaws);
	free(flaws);
	return false;
}

static bool calibrate(const struct energy_conf *conf, const struct call *call)
{
	struct readings readings = readings_create(conf->cluster.class_count);
	const char *blind_spot = NULL;
	const bool measured = (call->readings_path ? read_file(&readings, conf, call)
	                                           : sample(&readings, conf, call->sample_seconds,
	                                                    &blind_spot)) &&
	                      any_reading_is_kept(&readings);

	if (measured) {
		struct calibration calibration = calibration_make(conf, &readings);

		calibration.source = call->readings_path ? "readings" : "counters";
		calibration.blind_spot = blind_spot;
		if (call->common.json)
			calibration_print_json(&calibration);
		else
			calibration_print_text(&calibration);
		calibration_clear(&calibration);
	}
	readings_clear(&readings);
	return measured;
}

int calibrate_command(int argc, char **argv)
{
	struct call call;

	parse_call(&call, argc, argv);

	struct energy_conf *conf = energy_conf_load(&call.common);
	const bool calibrated = conf && calibrate(conf, &call);

	energy_conf_destroy(conf);
	return calibrated ? EXIT_OK : EXIT_BAD_INPUT;
}
