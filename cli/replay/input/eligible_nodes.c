/* eligible_nodes.c - each distinct request is worked out once, and equal sets are shared */

#include "cli/replay/input/eligible_nodes.h"

#include <math.h>
#include <string.h>

#include "cli/output/message.h"
#include "cli/slurm_conf/constraint.h"
#include "cli/slurm_conf/gres_text.h"
#include "core/array.h"
#include "core/online/bookkeeping/idmap.h"

struct eligible_nodes {
	struct history *history;
	const struct trace *trace;
	const struct hardware *hardware;
	bool heeds_partitions;

	struct node_census *censuses; /* by allowed set */
	size_t census_capacity, set_capacity;
	struct eligibility *answers;
	size_t answer_count, answer_capacity;
	struct idmap answer_by_request;
};

static void count_node(struct node_census *census, const struct hardware *hardware, size_t node)
{
	const struct node_batch one = { cluster_class_of(&hardware->cluster, node),
		                        hardware->facts[node].memory_mb, 1 };

	for (size_t i = census->count; i-- > 0;) {
		if (census->batches[i].class == one.class &&
		    census->batches[i].memory_mb == one.memory_mb) {
			census->batches[i].count++;
			return;
		}
		if (!hardware->site)
			break; /* energy.conf lists each class's nodes together */
	}
	if (!GROW(census->batches, census->capacity, census->count))
		out_of_memory();
	census->batches[census->count++] = one;
}

/* Takes over `set`. */
static uint32_t add_set(struct eligible_nodes *eligible, struct nodeset *set)
{
	struct history *history = eligible->history;
	const size_t index = history->allowed_set_count++;
	struct node_census census = { 0 };

	for (size_t node = 0; node < eligible->hardware->cluster.node_count; node++) {
		if (nodeset_has(set, node))
			count_node(&census, eligible->hardware, node);
	}
	history->allowed_sets = must(array_reserve(history->allowed_sets, &eligible->set_capacity,
	                                           index + 1, sizeof(struct nodeset *)));
	eligible->censuses = must(array_reserve(eligible->censuses, &eligible->census_capacity,
	                                        index + 1, sizeof(census)));
	history->allowed_sets[index] = set;
	eligible->censuses[index] = census;
	return (uint32_t)index;
}

/* The number of the allowed set that has those of the site's nodes that are replayed. */
static uint32_t number_of(struct eligible_nodes *eligible, const struct nodeset *site_nodes)
{
	const struct hardware *hardware = eligible->hardware;
	const struct history *history = eligible->history;
	struct nodeset *set = must(nodeset_create(hardware->cluster.node_count));
	uint32_t number = 0;

	for (size_t node = 0; node < hardware->cluster.node_count; node++) {
		if (nodeset_has(site_nodes, hardware->facts[node].site_index))
			nodeset_add(set, node);
	}
	if (nodeset_count(set) < hardware->cluster.node_count) {
		do {
			if (++number == history->allowed_set_count)
				return add_set(eligible, set);
		} while (!nodeset_equal(history->allowed_sets[number], set));
	}
	nodeset_destroy(set);
	return number;
}

/* Adds the nodes of each partition of a list such as "short,long" that the site has. */
static void read_partitions(const struct site_conf *site, const char *list,
                            struct eligibility *answer, struct nodeset *nodes)
{
	char *names = text_printf("%s", list);

	for (char *rest = names, *name; (name = strsep(&rest, ","));) {
		const struct site_partition *partition = site_conf_partition(site, name);

		if (!partition)
			continue;
		if (!answer->partition ||
		    partition->priority_tier > answer->partition->priority_tier) {
			answer->partition = partition;
			answer->partition_number = (uint32_t)(partition - site->partitions) + 1;
		}
		answer->max_seconds = fmax(answer->max_seconds, partition->max_seconds);
		nodeset_unite(nodes, partition->nodes);
	}
	free(names);
}

static struct eligibility work_out(struct eligible_nodes *eligible, const struct trace_job *job)
{
	const struct site_conf *site = eligible->hardware->site;
	const struct trace *trace = eligible->trace;
	struct nodeset *nodes = must(nodeset_create(site->node_count));
	struct nodeset *featured = must(nodeset_create(site->node_count));
	const enum constraint_reading reading =
		constraint_nodes(site, trace_name(trace, job->constraints), featured);
	struct eligibility answer = { .loosened = reading == CONSTRAINT_LOOSENED };

	if (eligible->heeds_partitions) {
		read_partitions(site, trace_name(trace, job->partition), &answer, nodes);
		answer.unknown_partition = !answer.partition;
	} else {
		answer.max_seconds = INFINITY;
		for (size_t node = 0; node < site->node_count; node++)
			nodeset_add(nodes, node);
	}
	answer.in_partition = number_of(eligible, nodes);
	if (reading == CONSTRAINT_INVALID)
		nodeset_clear(featured);
	nodeset_intersect(nodes, featured);
	answer.with_features = number_of(eligible, nodes);
	for (size_t node = 0; job->gpu_type && node < site->node_count; node++) {
		if (!gres_count_gpus(site->nodes[node].gres, trace_name(trace, job->gpu_type))
		             .parts)
			nodeset_remove(nodes, node);
	}
	answer.allowed = number_of(eligible, nodes);
	nodeset_destroy(featured);
	nodeset_destroy(nodes);
	return answer;
}

/* A log with none of the site's partitions is another site's, or was made without that column. */
static bool names_a_partition(const struct trace *trace, const struct site_conf *site)
{
	struct nodeset *nodes = must(nodeset_create(site->node_count));
	struct eligibility answer = { 0 };

	for (size_t i = 0; i < trace->job_count && !answer.partition; i++) {
		if (trace->jobs[i].partition)
			read_partitions(site, trace_name(trace, trace->jobs[i].partition), &answer,
			                nodes);
	}
	nodeset_destroy(nodes);
	return answer.partition;
}

struct eligible_nodes *eligible_nodes_create(struct history *history, const struct trace *trace,
                                             const struct hardware *hardware)
{
	struct eligible_nodes *eligible = must(calloc(1, sizeof(*eligible)));

	eligible->history = history;
	eligible->trace = trace;
	eligible->hardware = hardware;
	eligible->heeds_partitions = hardware->site && names_a_partition(trace, hardware->site);
	if (hardware->site && !eligible->heeds_partitions)
		message_warning("%s names none of the site's partitions, so a job may use any node",
		                trace->name);
	add_set(eligible, NULL);
	return eligible;
}

void eligible_nodes_destroy(struct eligible_nodes *eligible)
{
	for (size_t i = 0; i < eligible->history->allowed_set_count; i++)
		free(eligible->censuses[i].batches);
	idmap_release(&eligible->answer_by_request);
	free(eligible->answers);
	free(eligible->censuses);
	free(eligible);
}

struct eligibility eligible_nodes_of(struct eligible_nodes *eligible, const struct trace_job *job)
{
	if (!eligible->hardware->site)
		return (struct eligibility){ .max_seconds = INFINITY };

	const uint64_t key =
		idmap_mix(idmap_mix(idmap_mix(1, job->partition), job->constraints), job->gpu_type);
	size_t index = idmap_get(&eligible->answer_by_request, key);

	if (index == IDMAP_NONE) {
		index = eligible->answer_count++;
		if (!GROW(eligible->answers, eligible->answer_capacity, index) ||
		    idmap_put(&eligible->answer_by_request, key, index) != OUTCOME_OK)
			out_of_memory();
		eligible->answers[index] = work_out(eligible, job);
	}
	return eligible->answers[index];
}

const struct node_census *eligible_nodes_census(const struct eligible_nodes *eligible,
                                                uint32_t allowed)
{
	return &eligible->censuses[allowed];
}
