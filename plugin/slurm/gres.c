/* gres.c - generic resources, as far as planning needs them */

#include "plugin/slurm/gres.h"

static uint32_t gpu_plugin_id(void)
{
	char name[] = "gpu";

	return gres_build_id(name);
}

static uint64_t count_per_node(const job_record_t *job, const gres_job_state_t *state,
                               uint32_t node_count)
{
	const uint64_t tasks = MAX(job->details->num_tasks, node_count);
	const uint64_t total = MAX(state->gres_per_job, state->gres_per_task * tasks);
	const uint64_t stated = MAX(state->gres_per_node, state->gres_per_socket);

	return MAX(stated, (total + node_count - 1) / node_count);
}

bool gres_need_of(const job_record_t *job, uint32_t node_count, struct gres_need *need)
{
	*need = (struct gres_need){ 0 };
	if (!job->gres_list_req)
		return true;

	list_itr_t *iterator = list_iterator_create(job->gres_list_req);
	const gres_state_t *gres = list_next(iterator);

	for (size_t i = 0; gres && i < GRES_MOST_KINDS; i++, gres = list_next(iterator)) {
		const gres_job_state_t *state = gres->gres_data;

		need->amounts[i] = (struct gres_amount){
			.plugin_id = gres->plugin_id,
			.type_id = state->type_name ? state->type_id : 0,
			.count = count_per_node(job, state, MAX(node_count, 1U)),
		};
	}
	list_iterator_destroy(iterator);
	return !gres;
}

uint64_t gres_need_gpus(const struct gres_need *need)
{
	uint64_t gpus = 0;

	for (size_t i = 0; i < GRES_MOST_KINDS && need->amounts[i].plugin_id; i++) {
		if (need->amounts[i].plugin_id == gpu_plugin_id())
			gpus += need->amounts[i].count;
	}
	return gpus;
}

static uint64_t count_of_type(const gres_node_state_t *state, uint32_t type_id)
{
	if (!type_id)
		return state->gres_cnt_avail;
	for (size_t i = 0; i < state->type_cnt; i++) {
		if (state->type_id[i] == type_id)
			return state->type_cnt_avail[i];
	}
	return 0;
}

/* A plugin_id of 0 counts every kind. */
static uint64_t count_on_node(const node_record_t *node, uint32_t plugin_id, uint32_t type_id)
{
	if (!node->gres_list)
		return 0;

	list_itr_t *iterator = list_iterator_create(node->gres_list);
	uint64_t count = 0;

	for (const gres_state_t *gres; (gres = list_next(iterator));) {
		if (gres->gres_data && (!plugin_id || gres->plugin_id == plugin_id))
			count += count_of_type(gres->gres_data, type_id);
	}
	list_iterator_destroy(iterator);
	return count;
}

bool gres_node_meets(const node_record_t *node, const struct gres_need *need)
{
	for (size_t i = 0; i < GRES_MOST_KINDS; i++) {
		const struct gres_amount *amount = &need->amounts[i];

		if (amount->count &&
		    count_on_node(node, amount->plugin_id, amount->type_id) < amount->count)
			return false;
	}
	return true;
}

uint64_t gres_node_gpus(const node_record_t *node)
{
	return node->gres ? count_on_node(node, gpu_plugin_id(), 0) : 0;
}

bool gres_node_has_any(const node_record_t *node)
{
	return node->gres && count_on_node(node, 0, 0) > 0;
}
