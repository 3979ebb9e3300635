/* selection.c - tests by the select plugin, and putting the job back as it was */

#include "plugin/slurm/selection.h"

#include "core/online/bookkeeping/idmap.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/handling.h"

enum {
	MOST_WEIGHT_STEPS = 8
};

/* What a test may change in a job and its nodes. A job that is requeued still has its last run's
 * resources. */
struct saved_job {
	job_details_t details;
	job_resources_t *resources;
	list_t *gres, *gres_by_name;
	time_t start_time;
	uint32_t total_cpus;
	uint32_t priority;
	uint32_t reason;
	bool best_switch;
	bitstr_t *nodes;
	uint64_t *weights; /* theirs, which backfill reads as it finds them */
};

/* Node selection settles this before it calls the select plugin. */
static void settle_sharing(job_record_t *job)
{
	const bool shares = handling_may_oversubscribe(job);

	if (compat_takes_whole_nodes(job))
		compat_require_whole_nodes(job->details);
	if (shares || compat_takes_whole_nodes(job))
		job->details->share_res = shares;
}

/* The first of `nodes` at or after *index, or NULL. */
static node_record_t *next_of(bitstr_t *nodes, int *index)
{
	for (; *index < node_record_count; ++*index) {
		if (bit_test(nodes, *index) && node_record_table_ptr[*index])
			return node_record_table_ptr[*index];
	}
	return NULL;
}

static void weigh(struct saved_job *saved, uint16_t mode)
{
	node_record_t *node;
	size_t count = 0;

	saved->weights = xcalloc((size_t)bit_set_count(saved->nodes) + 1, sizeof(*saved->weights));
	for (int i = (int)MAX(bit_ffs(saved->nodes), 0); (node = next_of(saved->nodes, &i)); i++) {
		saved->weights[count++] = node->sched_weight;
		node->sched_weight = compat_sched_weight(node, mode == SELECT_MODE_TEST_ONLY);
	}
}

static void restore_weights(struct saved_job *saved)
{
	node_record_t *node;
	size_t count = 0;

	for (int i = (int)MAX(bit_ffs(saved->nodes), 0); (node = next_of(saved->nodes, &i)); i++)
		node->sched_weight = saved->weights[count++];
	xfree(saved->weights);
	FREE_NULL_BITMAP(saved->nodes);
}

/* Slurm 22.05 leaves two fields out of its copy. */
static list_t *copy_gres(list_t *gres)
{
	list_t *copy = gres_job_state_list_dup(gres);

	if (!copy || list_count(copy) != list_count(gres))
		return copy;

	list_itr_t *originals = list_iterator_create(gres), *copies = list_iterator_create(copy);

	for (const gres_state_t *original, *twin;
	     (original = list_next(originals)) && (twin = list_next(copies));) {
		const gres_job_state_t *from = original->gres_data;
		gres_job_state_t *to = twin->gres_data;

		to->flags = from->flags;
		to->ntasks_per_gres = from->ntasks_per_gres;
	}
	list_iterator_destroy(originals);
	list_iterator_destroy(copies);
	return copy;
}

static void begin_test(struct saved_job *saved, job_record_t *job, bitstr_t *nodes, uint16_t mode)
{
	*saved = (struct saved_job){
		.details = *job->details,
		.resources = job->job_resrcs,
		.gres = job->gres_list_req,
		.gres_by_name = job->gres_list_req_accum,
		.start_time = job->start_time,
		.total_cpus = job->total_cpus,
		.priority = job->priority,
		.reason = job->state_reason,
		.best_switch = job->best_switch,
		.nodes = bit_copy(nodes),
	};
	job->best_switch = true; /* a test clears it, but only node selection sets it */
	weigh(saved, mode);
	job->job_resrcs = NULL;
	job->gres_list_req = copy_gres(saved->gres);
	job->gres_list_req_accum = NULL;
	settle_sharing(job);
}

static void end_test(struct saved_job *saved, job_record_t *job)
{
	job_details_t *details = job->details;

	restore_weights(saved);
	free_job_resources(&job->job_resrcs);
	FREE_NULL_LIST(job->gres_list_req);
	FREE_NULL_LIST(job->gres_list_req_accum);
	job->job_resrcs = saved->resources;
	job->gres_list_req = saved->gres;
	job->gres_list_req_accum = saved->gres_by_name;
	job->start_time = saved->start_time;
	job->total_cpus = saved->total_cpus;
	job->priority = saved->priority;
	job->state_reason = saved->reason;
	job->best_switch = saved->best_switch;
	details->req_node_bitmap = saved->details.req_node_bitmap;
	details->pn_min_memory = saved->details.pn_min_memory;
	details->min_cpus = saved->details.min_cpus;
	details->cpus_per_task = saved->details.cpus_per_task;
	details->whole_node = saved->details.whole_node;
	details->share_res = saved->details.share_res;
}

static bool count_nodes(job_record_t *job, struct node_counts *counts)
{
	assoc_mgr_lock_t levels = { .qos = READ_LOCK };

	assoc_mgr_lock(&levels);
	const uint32_t qos_flags = job->qos_ptr ? job->qos_ptr->flags : 0;

	assoc_mgr_unlock(&levels);
	return get_node_cnts(job, qos_flags, job->part_ptr, &counts->least, &counts->wanted,
	                     &counts->most) == SLURM_SUCCESS;
}

/* The filter multiplies a CPU's memory by the CPUs. Node selection leaves that to the select
 * plugin, which may not count memory at all.
 */
static bool drop_small_nodes(job_record_t *job, bitstr_t *nodes)
{
	const uint64_t memory = job->details->pn_min_memory;

	job->details->pn_min_memory &= ~MEM_PER_CPU;

	const int status = job_req_node_filter(job, nodes, true);

	job->details->pn_min_memory = memory;
	return status == SLURM_SUCCESS;
}

/* Narrows `nodes` to the select plugin's choice, or to some of them if there is none. */
static bool test(job_record_t *job, bitstr_t *nodes, uint16_t mode)
{
	bitstr_t *required = job->details->req_node_bitmap;
	struct node_counts counts;

	if (mode == SELECT_MODE_RUN_NOW) {
		filter_by_node_owner(job, nodes);
		filter_by_node_mcs(job, slurm_mcs_get_select(job), nodes);
	}
	if (!count_nodes(job, &counts) || !drop_small_nodes(job, nodes) ||
	    (uint32_t)bit_set_count(nodes) < MAX(counts.least, 1U) ||
	    (required && !bit_super_set(required, nodes)))
		return false;
	return compat_select_test(job, nodes, counts, mode) && bit_ffs(nodes) >= 0 &&
	       (uint32_t)bit_set_count(nodes) <= counts.most;
}

static int has_any_of(void *item, void *nodes)
{
	const config_record_t *line = item;

	return line->node_bitmap && bit_overlap_any(line->node_bitmap, nodes);
}

/* Moves the nodes that Slurm would offer next from one set to the other. */
static void move_lightest(const job_record_t *job, bitstr_t *from, bitstr_t *to)
{
	bitstr_t *lightest = bit_alloc(node_record_count);
	uint64_t least = UINT64_MAX;
	const node_record_t *node;

	for (int i = 0; (node = next_of(from, &i)); i++)
		least = MIN(least, node->sched_weight);
	for (int i = 0; (node = next_of(from, &i)); i++) {
		if (node->sched_weight == least)
			bit_set(lightest, i);
	}

	const config_record_t *line = list_find_first(config_list, has_any_of, lightest);

	if (line && !compat_offers_equal_weights_together(handling_may_oversubscribe(job)))
		bit_and(lightest, line->node_bitmap);
	bit_or(to, lightest);
	bit_and_not(from, to);
	FREE_NULL_BITMAP(lightest);
}

/* Only select/cons_tres reads weights. The others are offered the nodes that the job names, and
 * then ever more, lightest first, from as many as it would like.
 */
static bool test_by_weight(job_record_t *job, bitstr_t *nodes, uint16_t mode)
{
	if (!xstrcmp(slurm_conf.select_type, "select/cons_tres"))
		return test(job, nodes, mode);

	struct node_counts counts;

	if (!count_nodes(job, &counts) || !drop_small_nodes(job, nodes))
		return false;

	bitstr_t *left = bit_copy(nodes), *offered = bit_alloc(node_record_count);
	bool found = false;

	if (job->details->req_node_bitmap) {
		bit_or(offered, job->details->req_node_bitmap);
		bit_and(offered, nodes);
	}
	for (int step = 1; !found && bit_ffs(left) >= 0; step++) {
		move_lightest(job, left, offered);
		if (step == MOST_WEIGHT_STEPS) {
			bit_or(offered, left);
			bit_clear_all(left);
		}
		if ((uint32_t)bit_set_count(offered) < counts.wanted && bit_ffs(left) >= 0)
			continue;
		bit_copybits(nodes, offered);
		found = test(job, nodes, mode);
	}
	FREE_NULL_BITMAP(left);
	FREE_NULL_BITMAP(offered);
	return found;
}

bool selection_counts_memory(const job_record_t *job)
{
	return (job->part_ptr->cr_type | slurm_conf.select_type_param) & SELECT_MEMORY;
}

/* Slurm works memory out only for a start that is possible now. To ask for none is to ask for all.
 */
static uint64_t memory_asked(const job_record_t *job, const node_record_t *node, uint32_t cpus,
                             uint64_t with_gres_mb)
{
	const uint64_t asked = job->details->pn_min_memory, amount = asked & ~MEM_PER_CPU;
	const uint64_t all_mb = node->real_memory - node->mem_spec_limit;

	if (with_gres_mb && !(job->bit_flags & JOB_MEM_SET))
		return MIN(with_gres_mb, all_mb);
	return amount ? MIN(asked & MEM_PER_CPU ? amount * cpus : amount, all_mb) : all_mb;
}

uint32_t selection_cpus_taken(const job_record_t *job, const node_record_t *node, uint32_t position)
{
	job_resources_t *resources = job->job_resrcs;

	if (!resources || !resources->cpus || position >= resources->nhosts ||
	    compat_takes_whole_nodes(job))
		return node->cpus_efctv;

	const int cores = node->tpc > 1 && resources->core_bitmap
	                          ? count_job_resources_node(resources, position)
	                          : 0;
	const uint32_t cpus = MAX((uint32_t)MAX(cores, 0) * node->tpc, resources->cpus[position]);

	return MAX(MIN(cpus, node->cpus_efctv), 1U);
}

/* The same where Slurm has told only the total, which counts idle threads only if it counts cores.
 */
static uint32_t even_share_of_cpus(const job_record_t *job, const node_record_t *node,
                                   uint32_t node_count)
{
	const multi_core_data_t *layout = job->details->mc_ptr;
	const uint32_t core_cpus = MAX(node->tpc, 1U);
	const bool counts_cores = slurm_conf.select_type_param & (SELECT_CORE | SELECT_SOCKET);
	const uint32_t used_of_core = !counts_cores && layout && layout->threads_per_core
	                                      ? MIN(layout->threads_per_core, core_cpus)
	                                      : core_cpus;
	const uint32_t cores = (MAX(job->total_cpus, 1U) - 1) / (node_count * used_of_core) + 1;

	return compat_takes_whole_nodes(job) ? node->cpus_efctv
	                                     : MIN(cores * core_cpus, node->cpus_efctv);
}

static struct selected_node take_node(const job_record_t *job, const node_record_t *node,
                                      uint32_t position, uint32_t node_count)
{
	const job_resources_t *resources = job->job_resrcs;
	const bool itemised = resources && resources->cpus && resources->nhosts == node_count;
	const struct gres_selection gres = gres_selected(job, node, node_count);
	struct selected_node taken = { .index = (int)node->index, .gpu_parts = gres.gpu_parts };

	taken.cpus = itemised ? selection_cpus_taken(job, node, position)
	                      : even_share_of_cpus(job, node, node_count);
	if (compat_takes_whole_nodes(job))
		taken.gpu_parts = gres_node_gpu_parts(node);
	if (selection_counts_memory(job))
		taken.memory_mb = itemised && resources->memory_allocated
		                          ? resources->memory_allocated[position]
		                          : memory_asked(job, node, taken.cpus, gres.memory_mb);
	return taken;
}

/* Notes what the test that has just succeeded gives the job on the selection's nodes. */
static void take_nodes(struct selection *selection, const job_record_t *job)
{
	const uint32_t count = (uint32_t)bit_set_count(selection->nodes);
	const node_record_t *node;

	selection->each = xcalloc(count, sizeof(*selection->each));
	for (int i = (int)bit_ffs(selection->nodes);
	     selection->node_count < count && (node = next_of(selection->nodes, &i)); i++) {
		selection->each[selection->node_count] =
			take_node(job, node, selection->node_count, count);
		selection->cpus += selection->each[selection->node_count++].cpus;
	}
}

void selection_clear(struct selection *selection)
{
	FREE_NULL_BITMAP(selection->nodes);
	xfree(selection->each);
	*selection = (struct selection){ 0 };
}

static bool conclude(struct selection *selection, const job_record_t *job, bool found)
{
	if (found)
		take_nodes(selection, job);
	else
		selection_clear(selection);
	return found;
}

bool selection_now(struct selection *selection, job_record_t *job, bitstr_t *nodes)
{
	struct saved_job saved;

	selection_clear(selection);
	if ((uint32_t)bit_set_count(nodes) < MAX(job->details->min_nodes, 1U))
		return false;
	selection->nodes = bit_copy(nodes);
	begin_test(&saved, job, nodes, SELECT_MODE_RUN_NOW);

	const bool found = conclude(selection, job,
	                            test_by_weight(job, selection->nodes, SELECT_MODE_RUN_NOW));

	end_test(&saved, job);
	return found;
}

bool selection_when_idle(job_record_t *job, bitstr_t *nodes)
{
	struct saved_job saved;

	begin_test(&saved, job, nodes, SELECT_MODE_TEST_ONLY);

	const bool found = test_by_weight(job, nodes, SELECT_MODE_TEST_ONLY);

	end_test(&saved, job);
	return found;
}

/* The test of empty nodes says which, but not how much of them. The test of when does. */
bool selection_ever(struct selection *selection, job_record_t *job, bitstr_t *nodes,
                    bitstr_t *required)
{
	struct saved_job saved;

	selection_clear(selection);
	selection->nodes = bit_copy(nodes);
	begin_test(&saved, job, nodes, SELECT_MODE_TEST_ONLY);
	if (required)
		job->details->req_node_bitmap = required;

	const bool found = conclude(selection, job,
	                            test(job, selection->nodes, SELECT_MODE_TEST_ONLY) &&
	                                    test(job, selection->nodes, SELECT_MODE_WILL_RUN));

	end_test(&saved, job);
	return found;
}

time_t selection_later(job_record_t *job, bitstr_t *nodes)
{
	struct saved_job saved;

	begin_test(&saved, job, nodes, SELECT_MODE_WILL_RUN);

	const time_t start = test(job, nodes, SELECT_MODE_WILL_RUN) ? MAX(job->start_time, 1) : 0;

	end_test(&saved, job);
	return start;
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
	for (; text && *text; text++)
		hash = idmap_mix(hash, (unsigned char)*text);
	return idmap_mix(hash, UINT8_MAX + 1);
}

static uint64_t mix_layout(uint64_t hash, const multi_core_data_t *layout)
{
	const uint16_t counts[] = {
		layout->boards_per_node,   layout->sockets_per_board, layout->sockets_per_node,
		layout->cores_per_socket,  layout->threads_per_core,  layout->ntasks_per_board,
		layout->ntasks_per_socket, layout->ntasks_per_core,   layout->plane_size,
	};

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		hash = idmap_mix(hash, counts[i]);
	return hash;
}

/* An option that is missed here can cost energy or a backfill cycle, but does no harm: each start
 * is tested for the job itself.
 */
uint64_t selection_request_hash(const job_record_t *job)
{
	const job_details_t *details = job->details;
	const uint64_t flags =
		JOB_MEM_SET | GRES_ENFORCE_BIND | GRES_DISABLE_BIND | SPREAD_JOB | USE_MIN_NODES;
	const uint64_t numbers[] = {
		(uintptr_t)job->part_ptr, job->bit_flags & flags,   job->req_switch,
		details->min_cpus,        details->max_cpus,        details->min_nodes,
		details->max_nodes,       details->num_tasks,       details->cpus_per_task,
		details->ntasks_per_node, details->ntasks_per_tres, details->pn_min_cpus,
		details->pn_min_memory,   details->pn_min_tmp_disk, details->core_spec,
		details->contiguous,      details->overcommit,      details->share_res,
		details->whole_node,      details->task_dist,
	};
	const char *const texts[] = {
		job->tres_per_job,  job->tres_per_node, job->tres_per_socket,  job->tres_per_task,
		job->cpus_per_tres, job->mem_per_tres,  details->features_use, details->req_nodes,
	};
	uint64_t hash = 1;

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		hash = idmap_mix(hash, numbers[i]);
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		hash = mix_text(hash, texts[i]);
	return details->mc_ptr ? mix_layout(hash, details->mc_ptr) : hash;
}
