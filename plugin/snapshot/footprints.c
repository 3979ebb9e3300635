/* footprints.c - asking Slurm about a request kind by kind, and putting that to the decision */

#include "plugin/snapshot/footprints.h"

#include <math.h>

#include "core/array.h"
#include "plugin/slurm/clock.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/node_filter.h"
#include "plugin/slurm/power_saving.h"
#include "plugin/slurm/selection.h"

static const double MOST_ASKING_SECONDS = 1; /* in a pass, over many spells */

enum {
	MOST_FITS = 4096,
	MOST_FOOTPRINTS = 1 << 20, /* in all fits together */
	MOST_UNITS = 1 << 20,
	FINENESS = 64,
};

/* Slurm's answer for one kind of node. */
struct answer {
	struct selected_node taken; /* of each node; no CPUs if the kind is of no use */
	uint32_t node_count, cpus;  /* of the whole job */
	bool needs_others;          /* the kind has too few nodes to run it alone */
};

static struct answer answer_of(const struct selection *selection, bitstr_t *kind_nodes)
{
	for (uint32_t i = 0; i < selection->node_count; i++) {
		if (bit_test(kind_nodes, selection->each[i].index))
			return (struct answer){ selection->each[i], selection->node_count,
				                selection->cpus, false };
	}
	return (struct answer){ 0 };
}

/* No job is spread over more nodes than it has tasks or GPUs, and only GPUs can outnumber CPUs. */
static uint32_t most_nodes_of(const job_record_t *job)
{
	const job_details_t *details = job->details;

	if (details->max_nodes)
		return details->max_nodes;
	return job->tres_per_job || details->contiguous
	               ? UINT32_MAX
	               : MAX(details->min_cpus, details->min_nodes);
}

static struct answer ask_about_kind(job_record_t *job, bitstr_t *among, bitstr_t *kind_nodes)
{
	struct selection selection = { 0 };
	bitstr_t *own = bit_copy(among);

	bit_and(own, kind_nodes);

	const uint32_t most_nodes = most_nodes_of(job), own_count = (uint32_t)bit_set_count(own);
	bitstr_t *sample = node_filter_sample(own, most_nodes), *one = node_filter_sample(own, 1);
	const bool alone = own_count && selection_ever(&selection, job, sample, NULL);

	if (!alone && own_count && own_count < most_nodes)
		selection_ever(&selection, job, among, one);

	struct answer answer = answer_of(&selection, own);

	answer.needs_others = !alone;
	selection_clear(&selection);
	FREE_NULL_BITMAP(own);
	FREE_NULL_BITMAP(sample);
	FREE_NULL_BITMAP(one);
	return answer;
}

/* A job that names its nodes has no choice of kind. It is planned only if they are all it needs.
 */
static void ask(struct answer *answers, const struct inventory *inventory, job_record_t *job,
                bitstr_t *among)
{
	bitstr_t *required = job->details->req_node_bitmap;
	struct selection selection = { 0 };

	if (required && bit_super_set(required, among))
		selection_ever(&selection, job, required, NULL);
	for (size_t i = 0; i < inventory->kind_count; i++)
		answers[i] = required ? answer_of(&selection, inventory->kind_nodes[i])
		                      : ask_about_kind(job, among, inventory->kind_nodes[i]);
	selection_clear(&selection);
}

/* Single CPUs may land anywhere; tasks of several, or with GRES, may not be cut up at will. */
static bool spreads_freely(const job_record_t *job)
{
	const job_details_t *details = job->details;

	return details->min_cpus > 1 && details->min_nodes <= 1 && !details->max_nodes &&
	       details->pn_min_cpus <= 1 && !details->ntasks_per_node &&
	       !details->req_node_bitmap && !job->gres_list_req && !compat_takes_whole_nodes(job) &&
	       (!selection_counts_memory(job) || (details->pn_min_memory & ~MEM_PER_CPU));
}

static void shape_as_cpus(struct fit *fit, const job_record_t *job)
{
	const uint64_t memory = selection_counts_memory(job) ? job->details->pn_min_memory : 0;

	fit->shape = (struct shape){ .cpus = fit->most_cpus };
	if (memory & MEM_PER_CPU)
		fit->extras.memory_mb_per_cpu = memory & ~MEM_PER_CPU;
	else
		fit->extras.per_node.memory_mb = memory;
}

/* Where the number of nodes depends on their kind, the job is cut into units so fine that no kind
 * or mix of kinds seems to need fewer nodes than it does.
 */
static void shape_as_nodes(struct fit *fit, const struct answer *answers,
                           const struct inventory *inventory, bool count_varies)
{
	const uint32_t units =
		count_varies ? (uint32_t)MIN((uint64_t)FINENESS * fit->most_nodes * fit->most_nodes,
	                                     (uint64_t)MOST_UNITS)
			     : fit->most_nodes;

	fit->shape = (struct shape){ .nodes = units };
	fit->footprints = fit->by_class;
	for (size_t i = 0; i < inventory->cluster.class_count; i++) {
		const struct answer *answer = &answers[inventory->classes[i].kind];

		if (!answer->taken.cpus)
			continue;

		const double part = count_varies && answer->needs_others
		                            ? (double)answer->taken.cpus / answer->cpus
		                            : 1.0 / answer->node_count;

		fit->by_class[i] = (struct footprint){
			.units = count_varies ? (uint32_t)ceil(units * part - 1e-9) : 1,
			.cpus = answer->taken.cpus,
			.extras = { answer->taken.memory_mb, answer->taken.gpu_parts },
		};
	}
}

static void sum_up(struct fit *fit, const struct answer *answers, const struct inventory *inventory,
                   const job_record_t *job, bitstr_t *among)
{
	const struct cluster *cluster = &inventory->cluster;
	bitstr_t *required = job->details->req_node_bitmap;
	uint32_t least_nodes = UINT32_MAX;

	fit->nodes = bit_alloc(node_record_count);
	fit->least_cpus = UINT32_MAX;
	for (size_t i = 0; i < cluster->class_count; i++) {
		const struct answer *answer = &answers[inventory->classes[i].kind];

		if (!answer->taken.cpus || !bit_overlap_any(among, inventory->classes[i].nodes))
			continue;
		bit_or(fit->nodes, inventory->classes[i].nodes);
		least_nodes = MIN(least_nodes, answer->node_count);
		fit->most_nodes = MAX(fit->most_nodes, answer->node_count);
		fit->least_cpus = MIN(fit->least_cpus, answer->cpus);
		fit->most_cpus = MAX(fit->most_cpus, answer->cpus);
	}
	bit_and(fit->nodes, required ? required : among);
	if (!fit->most_nodes)
		FREE_NULL_BITMAP(fit->nodes);
	else if (fit->least_cpus == fit->most_cpus && spreads_freely(job))
		shape_as_cpus(fit, job);
	else
		shape_as_nodes(fit, answers, inventory, least_nodes != fit->most_nodes);
}

/* Of a job's partitions, stock Slurm tries first the one that it is set to. */
static void ask_when_idle(struct fit *fit, const struct inventory *inventory, job_record_t *job)
{
	fit->when_idle = bit_copy(fit->nodes);
	if (job->part_ptr->node_bitmap)
		bit_and(fit->when_idle, job->part_ptr->node_bitmap);
	if (!selection_when_idle(job, fit->when_idle))
		bit_clear_all(fit->when_idle);
	fit->idle_speed = inventory_speed(inventory, fit->when_idle, gres_job_asks_for_gpus(job));
}

static void renew(struct fit *fit, const struct fits *fits)
{
	fit->idle_choice_stands = fit->when_idle && bit_super_set(fit->when_idle, fits->awake);
	fit->allowed = fit->safe = NULL;
}

static struct fit *add_fit(struct fits *fits, uint64_t key, const struct inventory *inventory,
                           job_record_t *job, bitstr_t *among)
{
	const size_t class_count = inventory->cluster.class_count;
	const double began_seconds = steady_seconds();
	struct fit *fit = calloc(1, sizeof(*fit) + class_count * sizeof(*fit->by_class));
	struct answer *answers = calloc(inventory->kind_count + 1, sizeof(*answers));

	if (!fit || !answers || !GROW(fits->each, fits->capacity, fits->count) ||
	    idmap_put(&fits->by_request, key, fits->count) != OUTCOME_OK) {
		free(fit);
		free(answers);
		fits->out_of_memory = true;
		return NULL;
	}
	ask(answers, inventory, job, among);
	sum_up(fit, answers, inventory, job, among);
	if (fit->nodes)
		ask_when_idle(fit, inventory, job);
	renew(fit, fits);
	free(answers);
	fits->asking_seconds += steady_seconds() - began_seconds;
	return fits->each[fits->count++] = fit;
}

struct fit *fits_find(struct fits *fits, const struct inventory *inventory, job_record_t *job,
                      const struct allowed_nodes *among)
{
	const uint64_t key = idmap_mix(selection_request_hash(job), among->hash);
	const size_t index = idmap_get(&fits->by_request, key);

	if (index != IDMAP_NONE)
		return fits->each[index];
	fits->full = fits->count == MOST_FITS ||
	             fits->count * inventory->cluster.class_count > MOST_FOOTPRINTS;
	if (fits->full || fits->asking_seconds > MOST_ASKING_SECONDS)
		return NULL;
	return add_fit(fits, key, inventory, job, among->nodes);
}

void fits_clear(struct fits *fits)
{
	for (size_t i = 0; i < fits->count; i++) {
		FREE_NULL_BITMAP(fits->each[i]->nodes);
		FREE_NULL_BITMAP(fits->each[i]->when_idle);
		free(fits->each[i]);
	}
	free(fits->each);
	FREE_NULL_BITMAP(fits->awake);
	idmap_release(&fits->by_request);
	*fits = (struct fits){ 0 };
}

/* A partition's defaults and limits are in the answers. Its stamp may move again within a second.
 */
void fits_begin_pass(struct fits *fits)
{
	const time_t stamp = last_part_update;

	if (fits->full || stamp != fits->partition_stamp)
		fits_clear(fits);
	fits->partition_stamp = stamp < time(NULL) ? stamp : 0;
	fits->asking_seconds = 0;
	fits->out_of_memory = false;
	FREE_NULL_BITMAP(fits->awake);
	fits->awake = power_nodes_awake();
	for (size_t i = 0; i < fits->count; i++)
		renew(fits->each[i], fits);
}
