/* compat.c - the calls that differ between Slurm's versions */

#include "plugin/slurm/compat.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int compat_select_nodes(job_record_t *job)
{
#if SLURM_AT_LEAST(24, 11)
	job_node_select_t selection = { .job_ptr = job };

	return select_nodes(&selection, false, false, SLURMDB_JOB_FLAG_SCHED);
#else
	return select_nodes(job, false, NULL, NULL, false, SLURMDB_JOB_FLAG_SCHED);
#endif
}

bool compat_reservation_seems_too_small(const job_record_t *job)
{
	const slurmctld_resv_t *reservation = job->resv_ptr;
	bitstr_t *partition = job->part_ptr->node_bitmap;

	if (!reservation || !reservation->node_bitmap || !partition)
		return false;
	if (SLURM_AT_LEAST(24, 11) && (reservation->flags & RESERVE_FLAG_FLEX))
		return false;
	return (uint32_t)bit_overlap(reservation->node_bitmap, partition) < job->node_cnt_wag;
}

bool compat_offers_equal_weights_together(bool oversubscribes)
{
	return !SLURM_AT_LEAST(25, 5) &&
	       (oversubscribes || slurm_preemption_enabled() || compat_has_topology());
}

bool compat_preference_closes_partition(void)
{
	return !SLURM_AT_LEAST(25, 11);
}

bool compat_flex_closes_partition(void)
{
	return SLURM_FROM(24, 5, 5);
}

/* Older releases count on a node that is rebooting, and will even start a job there. */
bitstr_t *compat_main_loop_nodes(void)
{
	bitstr_t *nodes = bit_copy(avail_node_bitmap);

	if (!SLURM_FROM(24, 11, 2))
		bit_or(nodes, rs_node_bitmap);
	return nodes;
}

/* Sites' scripts look for these very words. */
char *compat_too_few_nodes_text(const job_record_t *job)
{
	const bool rebooting = SLURM_FROM(24, 11, 2) &&
	                       bit_overlap_any(rs_node_bitmap, job->part_ptr->node_bitmap);

	return xstrdup_printf("Nodes required for job are DOWN, DRAINED%s or reserved for jobs in "
	                      "higher priority partitions",
	                      rebooting ? ", REBOOTING" : "");
}

/* NOLINTNEXTLINE(readability-non-const-parameter): later releases write to it */
void compat_drop_external(const job_record_t *job, bitstr_t *nodes)
{
#if SLURM_AT_LEAST(25, 5)
	if (!(job->bit_flags & EXTERNAL_JOB))
		bit_and_not(nodes, external_node_bitmap);
#else
	(void)job, (void)nodes;
#endif
}

/* NOLINTNEXTLINE(readability-non-const-parameter): likewise */
void compat_drop_exhausted(job_record_t *job, bitstr_t *nodes)
{
#if SLURM_AT_LEAST(25, 5)
	if (job->license_list)
		hres_filter(job, nodes);
#else
	(void)job, (void)nodes;
#endif
}

bool compat_is_expedited(const job_record_t *job)
{
#if SLURM_AT_LEAST(25, 11)
	return (job->bit_flags & EXPEDITED_REQUEUE) || IS_JOB_EXPEDITING(job);
#else
	(void)job;
	return false;
#endif
}

bool compat_partition_caps_nodes(const job_record_t *job)
{
#if SLURM_AT_LEAST(23, 2)
	if (job->part_ptr->max_cpus_per_socket != INFINITE)
		return true;
#endif
	return job->part_ptr->max_cpus_per_node != INFINITE;
}

const uint64_t *compat_run_seconds(const slurmdb_used_limits_t *used)
{
#if SLURM_AT_LEAST(24, 5)
	return used->tres_run_secs;
#else
	(void)used;
	return NULL;
#endif
}

bool compat_means_no_room(int error_code)
{
#ifdef IS_TOPO_ERROR
	if (IS_TOPO_ERROR(error_code))
		return true;
#endif
	return error_code == ESLURM_NODES_BUSY || error_code == ESLURM_PORTS_BUSY;
}

bool compat_selects_licences(void)
{
	return SLURM_AT_LEAST(23, 2);
}

bool compat_means_no_licence(int error_code)
{
#if SLURM_AT_LEAST(23, 2)
	return error_code == ESLURM_LICENSES_UNAVAILABLE;
#else
	(void)error_code;
	return false;
#endif
}

bool compat_waits_for_limit(job_record_t *job)
{
#if SLURM_AT_LEAST(24, 5)
	return job_state_reason_check(job->state_reason, JSR_QOS_ASSOC);
#else
	return !acct_policy_job_runnable_state(job);
#endif
}

bitstr_t *compat_nodes_named(char *host_list)
{
	bitstr_t *nodes = NULL;

#if SLURM_AT_LEAST(24, 11)
	node_name2bitmap(host_list, true, &nodes, NULL);
#else
	node_name2bitmap(host_list, true, &nodes);
#endif
	return nodes ? nodes : bit_alloc(node_record_count);
}

/* What advance reservations leave to a job that starts now. */
struct unreserved {
	bitstr_t *nodes; /* NULL for none */
#if SLURM_AT_LEAST(23, 11)
	resv_exc_t reserved_cores;
#else
	bitstr_t *reserved_cores;
#endif
};

static void unreserved_find(struct unreserved *unreserved, job_record_t *job)
{
	time_t now = time(NULL);
	bool overlap = false;

	if (job_test_resv(job, &now, false, &unreserved->nodes, &unreserved->reserved_cores,
	                  &overlap, true) != SLURM_SUCCESS)
		FREE_NULL_BITMAP(unreserved->nodes);
}

static void unreserved_clear(struct unreserved *unreserved)
{
	FREE_NULL_BITMAP(unreserved->nodes);
#if SLURM_AT_LEAST(23, 11)
	reservation_delete_resv_exc_parts(&unreserved->reserved_cores);
#else
	FREE_NULL_BITMAP(unreserved->reserved_cores);
#endif
}

void compat_drop_reserved(job_record_t *job, bitstr_t *nodes)
{
	struct unreserved unreserved = { 0 };

	if (!list_count(resv_list))
		return;
	unreserved_find(&unreserved, job);
	if (unreserved.nodes)
		bit_and(nodes, unreserved.nodes);
	else
		bit_clear_all(nodes);
	unreserved_clear(&unreserved);
}

bool compat_select_test(job_record_t *job, bitstr_t *nodes, struct node_counts counts,
                        uint16_t mode)
{
	struct unreserved unreserved = { 0 };

	if (mode != SELECT_MODE_TEST_ONLY && list_count(resv_list))
		unreserved_find(&unreserved, job);
#if SLURM_AT_LEAST(24, 11)
	const int status = select_g_job_test(job, nodes, counts.least, counts.most, counts.wanted,
	                                     mode, NULL, NULL, &unreserved.reserved_cores, NULL);
#elif SLURM_AT_LEAST(23, 11)
	const int status = select_g_job_test(job, nodes, counts.least, counts.most, counts.wanted,
	                                     mode, NULL, NULL, &unreserved.reserved_cores);
#else
	const int status = select_g_job_test(job, nodes, counts.least, counts.most, counts.wanted,
	                                     mode, NULL, NULL, unreserved.reserved_cores);
#endif

	unreserved_clear(&unreserved);
	return status == SLURM_SUCCESS;
}

void compat_require_whole_nodes(job_details_t *details)
{
#if SLURM_AT_LEAST(23, 11)
	details->whole_node |= WHOLE_NODE_REQUIRED;
#else
	details->whole_node = WHOLE_NODE_REQUIRED;
#endif
}

/* The low byte is the select plugin's. Before 23.02, nodes that sleep lost their Weights. */
uint64_t compat_sched_weight(const node_record_t *node, bool as_if_awake)
{
	const bool asleep = !as_if_awake && IS_NODE_POWERED_DOWN(node);
	const bool waking = !as_if_awake && SLURM_AT_LEAST(25, 5) && IS_NODE_POWERING_UP(node);
	const uint64_t weight = asleep && !SLURM_AT_LEAST(23, 2) ? 0 : node->config_ptr->weight;
	const uint64_t power_state = asleep ? 3 : waking ? 2 : 0;

	return power_state << 40 | weight << 8 | 0xff;
}

/* From 25.05 a topology.yaml takes the place of TopologyPlugin, whatever that says. */
bool compat_has_topology(void)
{
	const char *plugin = slurm_conf.topology_plugin;

	if (SLURM_AT_LEAST(25, 5)) {
		char name[] = "topology.yaml";
		char *path = get_extra_conf_path(name);
		const bool found = access(path, F_OK) == 0;

		xfree(path);
		if (found)
			return true;
	}
	return plugin && !strstr(plugin, "none") && !strstr(plugin, "default") &&
	       !strstr(plugin, "flat");
}

/* The field was a choice of one value before it became a set of flags. */
static bool asks_exclusive(const job_details_t *details)
{
#if SLURM_AT_LEAST(23, 11)
	return details->whole_node & WHOLE_NODE_REQUIRED;
#else
	return details->whole_node == WHOLE_NODE_REQUIRED;
#endif
}

bool compat_takes_whole_nodes(const job_record_t *job)
{
	return asks_exclusive(job->details) || job->part_ptr->max_share == 0 ||
	       !xstrcmp(slurm_conf.select_type, "select/linear");
}

bool compat_has_node_range(const job_record_t *job)
{
#ifdef JOB_IMPLICIT_MAX_NODES
	if (job->bit_flags & JOB_IMPLICIT_MAX_NODES)
		return false;
#endif
	return job->details->max_nodes > job->details->min_nodes &&
	       !(job->bit_flags & USE_MIN_NODES);
}

bool compat_has_placement_rules(const job_record_t *job)
{
	const job_details_t *details = job->details;

#if SLURM_AT_LEAST(23, 2)
	if (details->job_size_bitmap)
		return true;
#endif
#if SLURM_AT_LEAST(23, 11)
	if (job->extra_constraints)
		return true;
#endif
#if SLURM_AT_LEAST(24, 5)
	if (details->segment_size || (job->part_ptr->flags & PART_FLAG_EXCLUSIVE_TOPO))
		return true;
#endif
	return details->whole_node > WHOLE_NODE_REQUIRED || details->contiguous ||
	       job->req_switch || (job->part_ptr->flags & PART_FLAG_EXCLUSIVE_USER);
}

slurmdb_qos_rec_t *compat_record_qos(const job_queue_rec_t *record)
{
#if SLURM_AT_LEAST(24, 11)
	return record->qos_ptr;
#else
	(void)record;
	return NULL;
#endif
}

list_t *compat_qos_choices(const job_record_t *job)
{
#if SLURM_AT_LEAST(24, 11)
	return job->qos_list;
#else
	(void)job;
	return NULL;
#endif
}

bool compat_reconfigures_in_place(void)
{
	return !SLURM_AT_LEAST(23, 11);
}

bool compat_started_by_reconfigure(void)
{
	return !compat_reconfigures_in_place() && getenv("SLURMCTLD_RECONF");
}
