/* compat.h - slurmctld's internal interface, made the same from 22.05 to 26.05
 *
 * Every other file of the plugin includes Slurm through this one, and none tests its version.
 */

#ifndef PLUGIN_SLURM_COMPAT_H
#define PLUGIN_SLURM_COMPAT_H

#include <config.h>

#include <slurm/slurm.h>
#include <slurm/slurm_errno.h>

#define SLURM_FROM(major, minor, micro)                                                            \
	(SLURM_VERSION_NUMBER >= SLURM_VERSION_NUM(major, minor, micro))
#define SLURM_AT_LEAST(major, minor) SLURM_FROM(major, minor, 0)

#if !SLURM_AT_LEAST(22, 5)
#error "The plugin needs Slurm 22.05 or later."
#endif
#ifdef HAVE_FRONT_END
#error "The plugin does not support a Slurm configured with --enable-front-end."
#endif

#include <src/common/assoc_mgr.h>
#include <src/common/bitstring.h>
#include <src/common/hostlist.h>
#include <src/common/job_resources.h>
#include <src/common/list.h>
#include <src/common/log.h>
#include <src/common/node_conf.h>
#include <src/common/parse_time.h>
#include <src/common/plugin.h>
#include <src/common/read_config.h>
#include <src/common/xmalloc.h>
#include <src/common/xstring.h>
#include <src/slurmctld/slurmctld.h>

#include <src/slurmctld/acct_policy.h>
#include <src/slurmctld/fed_mgr.h>
#include <src/slurmctld/job_scheduler.h>
#include <src/slurmctld/licenses.h>
#include <src/slurmctld/locks.h>
#include <src/slurmctld/node_scheduler.h>
#include <src/slurmctld/proc_req.h>
#include <src/slurmctld/reservation.h>
#include <src/slurmctld/state_save.h>

#if SLURM_AT_LEAST(23, 2)
#include <src/common/job_features.h>
#include <src/interfaces/gres.h>
#include <src/interfaces/mcs.h>
#include <src/interfaces/preempt.h>
#include <src/interfaces/select.h>
#else
#include <src/common/gres.h>
#include <src/common/select.h>
#include <src/common/slurm_mcs.h>
#include <src/slurmctld/preempt.h>
typedef struct xlist list_t;
typedef struct listIterator list_itr_t;
typedef struct job_details job_details_t;
#endif

#if !SLURM_AT_LEAST(24, 5)
#include <src/slurmctld/srun_comm.h>
#endif

#if SLURM_AT_LEAST(23, 11)
typedef hostlist_t *compat_hostlist_t;
#else
typedef hostlist_t compat_hostlist_t;
#endif

#if !SLURM_AT_LEAST(25, 11)
#define SELECT_CORE CR_CORE
#define SELECT_MEMORY CR_MEMORY
#define SELECT_SOCKET CR_SOCKET
#endif

/* Marks the few symbols that slurmctld looks up; all others are hidden. */
#define PLUGIN_EXPORT __attribute__((visibility("default")))

/* Reads one of slurmctld's plain variables without its lock. */
#define PEEK(variable) __atomic_load_n(&(variable), __ATOMIC_RELAXED)

/* The prefix of every line that the plugin logs. */
#define LOG_PREFIX "sched/energy: "

/* Slurm's own node selection. On success the job is running, but not yet launched. */
int compat_select_nodes(job_record_t *job);

/* How many nodes a job may have, within the limits of its partition and association. */
struct node_counts {
	uint32_t least, wanted, most;
};

/* The select plugin's test, with no job to be preempted. It narrows `nodes` to its choice. */
bool compat_select_test(job_record_t *job, bitstr_t *nodes, struct node_counts counts,
                        uint16_t mode);

/* Marks the job as one for whole nodes, as node selection does where the site says so. */
void compat_require_whole_nodes(job_details_t *details);

/* The weight that node selection gives a node. The lowest is used first. */
uint64_t compat_sched_weight(const node_record_t *node, bool as_if_awake);

/* Whether the network decides which nodes go together. It may look for a file. */
bool compat_has_topology(void);

/* Whether the main loop leaves a job to backfill, as its reservation seems too small for it. */
bool compat_reservation_seems_too_small(const job_record_t *job);

/* Whether a select plugin other than cons_tres is offered all the nodes of one weight at once. If
 * not, they come one line of slurm.conf at a time.
 */
bool compat_offers_equal_weights_together(bool oversubscribes);

/* Whether the main loop closes a partition when a job's preferred features are busy there. */
bool compat_preference_closes_partition(void);

/* Whether a blocked job that may leave its reservation also closes the unreserved nodes. */
bool compat_flex_closes_partition(void);

/* The nodes that the main loop takes to be up, for the caller to free. */
bitstr_t *compat_main_loop_nodes(void);

/* What squeue says of a job for which too few of those are left, for the caller to xfree(). */
char *compat_too_few_nodes_text(const job_record_t *job);

/* Clears from `nodes` those that stand for resources outside Slurm, unless the job asks for such.
 */
void compat_drop_external(const job_record_t *job, bitstr_t *nodes);

/* Clears from `nodes` those below which the job's hierarchical resources are used up. */
void compat_drop_exhausted(job_record_t *job, bitstr_t *nodes);

/* Whether the job asks to go first if it is requeued, or has been. */
bool compat_is_expedited(const job_record_t *job);

/* Whether its partition limits the CPUs that its jobs together take of a node or a socket. */
bool compat_partition_caps_nodes(const job_record_t *job);

/* What a user's or an account's running jobs in a QOS may yet use, by TRES. NULL if not kept. */
const uint64_t *compat_run_seconds(const slurmdb_used_limits_t *used);

/* Whether an error of node selection means that the job must wait for others to end. */
bool compat_means_no_room(int error_code);

/* Whether node selection itself looks for licences, and may preempt for them; and whether an
 * error of its says that it found none.
 */
bool compat_selects_licences(void);
bool compat_means_no_licence(int error_code);

/* Whether the job's present reason is a limit of its association or QOS. */
bool compat_waits_for_limit(job_record_t *job);

/* The known nodes of a host list, in a bitmap for the caller to free. */
bitstr_t *compat_nodes_named(char *host_list);

/* Clears from `nodes` those that an advance reservation keeps from a job starting now. */
void compat_drop_reserved(job_record_t *job, bitstr_t *nodes);

/* Whether the job takes every CPU of its nodes, in the partition that it is set to. */
bool compat_takes_whole_nodes(const job_record_t *job);

/* Whether the job takes as many nodes as it can get, up to a greater number than it needs. */
bool compat_has_node_range(const job_record_t *job);

/* Whether its nodes depend on who else runs there, or on the network, or on a list of sizes. */
bool compat_has_placement_rules(const job_record_t *job);

/* The QOS of a queue record, or NULL in versions where a job has only one. */
slurmdb_qos_rec_t *compat_record_qos(const job_queue_rec_t *record);

/* The QOS that a job may choose among, or NULL if it has one. */
list_t *compat_qos_choices(const job_record_t *job);

/* Whether `scontrol reconfigure` leaves this slurmctld running. */
bool compat_reconfigures_in_place(void);

/* Whether this slurmctld was started by `scontrol reconfigure`, in place of an older one. */
bool compat_started_by_reconfigure(void);

#endif
