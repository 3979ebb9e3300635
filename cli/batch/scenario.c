/* scenario.c - energy.conf's nodes, in the states that the command line gives them */

#include "cli/batch/scenario.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output/message.h"
#include "conf/slurm_time.h"

/* What --busy takes of each of its nodes. */
struct load {
	uint32_t cpus; /* 0 for the whole node */
	uint32_t gpus;
};

struct builder {
	struct workload *workload;
	struct nodeset *chosen;
	struct load *busy; /* for each node */
	struct conf_error error;
};

static const struct place busy_option = { "--busy", 0 };

static bool choose(struct builder *builder, const char *names, struct place option)
{
	nodeset_clear(builder->chosen);
	return workload_select(builder->workload, names, builder->chosen, option, &builder->error);
}

static bool set_power(struct builder *builder, const struct option_list *lists, const char *option,
                      enum node_power power)
{
	for (size_t i = 0; i < lists->count; i++) {
		if (!choose(builder, lists->items[i], (struct place){ option, 0 }))
			return false;
		for (size_t node = 0; node < builder->chosen->node_count; node++) {
			if (nodeset_has(builder->chosen, node))
				builder->workload->nodes[node].power = power;
		}
	}
	return true;
}

/* A busy node is awake, whatever --asleep said of it. */
static bool book(struct builder *builder, uint32_t node, struct load load, double end_seconds)
{
	struct workload *workload = builder->workload;
	const struct node_class *class = cluster_class_of(&workload->cluster, node);
	const struct load taken = load.cpus ? load : (struct load){ class->cpus, class->gpus };
	const struct share share = { node, taken.cpus, taken.gpus * GPU_PARTS };
	struct load *busy = &builder->busy[node];

	busy->cpus += taken.cpus;
	busy->gpus += taken.gpus;
	if (busy->cpus > class->cpus)
		return refuse(&builder->error, busy_option,
		              "%s would have %u CPUs busy, and energy.conf gives it %u",
		              workload->node_names[node], busy->cpus, class->cpus);
	if (busy->gpus > class->gpus)
		return refuse(&builder->error, busy_option,
		              "%s would have %s busy, and energy.conf gives it %u",
		              workload->node_names[node], count_figure(busy->gpus, "GPU").text,
		              class->gpus);
	if (workload->nodes[node].power == NODE_ASLEEP)
		workload->nodes[node].power = NODE_MAY_SLEEP;
	if (end_seconds > 0)
		workload_add_booking(workload, (struct booking){ share, end_seconds });
	return true;
}

/* Reads ":COUNT" if that is at `*at`, and moves past it. */
static bool parse_count(char **at, uint32_t least, uint32_t *count)
{
	if (**at != ':')
		return true;

	const char *digits = *at + 1;
	const unsigned long number = strtoul(digits, at, 10);

	*count = (uint32_t)number;
	return *at > digits && number >= least && number <= CONF_MAX_CPUS;
}

/* Cuts NODES[:CPUS[:GPUS]]=TIME down to NODES. */
static bool parse_busy(char *text, struct load *load, double *end_seconds)
{
	char *equals = strchr(text, '='), *end_of_nodes = text + strcspn(text, ":=");
	char *at = end_of_nodes;

	if (!equals || !slurm_time_parse(equals + 1, strlen(equals + 1), end_seconds) ||
	    !parse_count(&at, 1, &load->cpus) || !parse_count(&at, 0, &load->gpus))
		return false;
	*end_of_nodes = '\0';
	return isfinite(*end_seconds) && at == equals;
}

static bool add_busy(struct builder *builder, const char *value)
{
	char *names = must(strdup(value));
	double end_seconds;
	struct load load = { 0 };
	bool added = parse_busy(names, &load, &end_seconds)
	                     ? choose(builder, names, busy_option)
	                     : refuse(&builder->error, busy_option,
	                              "\"%s\" is not NODES=TIME, NODES:CPUS=TIME or "
	                              "NODES:CPUS:GPUS=TIME, such as n[1-4]:8=1:30:00",
	                              excerpt_of(value).text);

	for (uint32_t node = 0; added && node < builder->chosen->node_count; node++)
		added = !nodeset_has(builder->chosen, node) ||
		        book(builder, node, load, end_seconds);
	free(names);
	return added;
}

struct workload *scenario_build(const struct scenario *scenario, const struct energy_conf *conf)
{
	const size_t node_count = conf->cluster.node_count;

	if (node_count == 0) {
		message_error(
			"energy.conf has only DEFAULT; without a cluster, name the nodes in it");
		return NULL;
	}

	struct builder builder = {
		.workload = workload_from_conf(conf),
		.chosen = must(nodeset_create(node_count)),
		.busy = must(calloc(node_count, sizeof(*builder.busy))),
	};
	bool built = set_power(&builder, &scenario->may_sleep, "--may-sleep", NODE_MAY_SLEEP) &&
	             set_power(&builder, &scenario->asleep, "--asleep", NODE_ASLEEP);

	for (size_t i = 0; built && i < scenario->busy.count; i++)
		built = add_busy(&builder, scenario->busy.items[i]);
	nodeset_destroy(builder.chosen);
	free(builder.busy);
	if (built)
		return builder.workload;
	message_refusal(&builder.error);
	workload_destroy(builder.workload);
	return NULL;
}

void scenario_clear(struct scenario *scenario)
{
	free(scenario->may_sleep.items);
	free(scenario->asleep.items);
	free(scenario->busy.items);
	*scenario = (struct scenario){ 0 };
}
