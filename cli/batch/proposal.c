/* proposal.c - a plan for a workload, ready to be shown */

#include "cli/batch/proposal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output/figures.h"
#include "cli/output/host_text.h"
#include "cli/output/message.h"
#include "conf/slurm_time.h"
#include "core/plan/division.h"

enum {
	MAX_NAMES_BYTES = 1000
};

/* A job's part of the pooled work, in any unit that is the same for all jobs. */
static double amount_of(const struct job *job, uint32_t whole_node_cpus)
{
	if (job->gpu_parts)
		return job->work_seconds * job->gpu_parts;
	return job->work_seconds *
	       (job->shape.cpus ? job->shape.cpus : (double)job->shape.nodes * whole_node_cpus);
}

static void run_in_turn(struct plan *plan, const struct batch *batch, size_t share_count)
{
	uint32_t least_cpus = UINT32_MAX;
	double total = 0, done = 0;

	for (size_t node = 0; node < batch->cluster->node_count; node++) {
		const uint32_t cpus = cluster_class_of(batch->cluster, node)->cpus;

		least_cpus = cpus < least_cpus ? cpus : least_cpus;
	}
	for (size_t job = 0; job < batch->job_count; job++)
		total += amount_of(&batch->jobs[job], least_cpus);
	for (size_t job = 0; job < batch->job_count; job++) {
		struct placement *placement = &plan->placements[job];

		placement->share_count = share_count;
		placement->start_seconds = plan->makespan_seconds * (done / total);
		done += amount_of(&batch->jobs[job], least_cpus);
		placement->end_seconds = plan->makespan_seconds * (done / total);
	}
}

/* All that such work uses of a node. */
static struct share whole_share(const struct node_class *class, uint32_t node, struct work work)
{
	if (work.unit != WORK_PER_GPU)
		return (struct share){ .node = node, .cpus = class->cpus };
	return (struct share){ node, (uint32_t)fmin(ceil(work_cpus(work, class)), class->cpus),
		               (uint32_t)round(work_gpus(work, class) * GPU_PARTS) };
}

static struct plan *plan_divisible(const struct batch *batch, enum algorithm algorithm)
{
	struct division *division = must(division_create(batch, algorithm));
	struct plan *plan = must(malloc(sizeof(*plan)));

	*plan = (struct plan){
		.placements = must(calloc(batch->job_count + 1, sizeof(*plan->placements))),
		.shares = must(calloc(division->portion_count + 1, sizeof(*plan->shares))),
		.working_set = must(nodeset_create(batch->cluster->node_count)),
		.energy_joules = division->energy_joules,
		.working_joules = division->working_joules,
		.lower_bound_joules = division->lower_bound_joules,
		.makespan_seconds = division->makespan_seconds,
		.work = division->work,
	};
	for (size_t i = 0; i < division->portion_count; i++) {
		const uint32_t node = division->portions[i].node;

		plan->shares[i] =
			whole_share(cluster_class_of(batch->cluster, node), node, division->work);
		nodeset_add(plan->working_set, node);
	}
	run_in_turn(plan, batch, division->portion_count);
	division_destroy(division);
	return plan;
}

struct proposal proposal_make(const struct workload *workload, struct proposal_request request)
{
	const struct batch *batch = &workload->batch;
	struct proposal proposal = {
		.request = request,
		.workload = workload,
		.plan = request.divisible ? plan_divisible(batch, request.algorithm)
		                          : must(plan_create(batch, request.algorithm)),
	};

	if (request.tradeoff && tradeoff_explore(batch, &proposal.tradeoff) != OUTCOME_OK)
		out_of_memory();
	return proposal;
}

void proposal_clear(struct proposal *proposal)
{
	plan_destroy(proposal->plan);
	proposal->plan = NULL;
}

double proposal_gap(const struct proposal *proposal)
{
	const struct plan *plan = proposal->plan;
	const double rounding = 1e-9;

	if (plan->energy_joules <= plan->lower_bound_joules * (1 + rounding))
		return 0;
	return plan->energy_joules / plan->lower_bound_joules - 1;
}

double proposal_saving(const struct proposal *proposal, size_t point)
{
	const struct tradeoff_point *points = proposal->tradeoff.points;

	return point ? 1 - points[point].energy_joules / points[0].energy_joules : 0;
}

static char *describe_method(const struct proposal_request *request)
{
	const bool bounded = !request->divisible && isfinite(request->max_delay_seconds);

	return text_printf("%s, %s%s", algorithm_name(request->algorithm),
	                   request->divisible ? "for divisible jobs"
	                   : bounded          ? "with max_delay "
	                                      : "with no bound on waiting",
	                   bounded ? slurm_time_format(request->max_delay_seconds).text : "");
}

static char *describe_jobs(const struct proposal *proposal)
{
	const size_t count = proposal->workload->batch.job_count;
	const size_t unplaced_count = proposal->plan->unplaced_count;

	if (unplaced_count)
		return text_printf("%zu placed of %zu", count - unplaced_count, count);
	return text_printf("%zu", count);
}

static char *describe_working_set(const struct proposal *proposal)
{
	const struct nodeset *set = proposal->plan->working_set;
	char *names = host_text_of_set(set, proposal->workload->node_names);
	const char *shown = strlen(names) > MAX_NAMES_BYTES ? "--json names them" : names;
	char *text =
		text_printf("%zu of %s%s%s", nodeset_count(set),
	                    count_figure(set->node_count, "node").text, *shown ? ": " : "", shown);

	free(names);
	return text;
}

static char *describe_bound(const struct proposal *proposal)
{
	const struct figure bound = energy_figure(proposal->plan->lower_bound_joules);
	const double gap = proposal_gap(proposal);

	if (gap == 0)
		return text_printf("%s; no plan uses less", bound.text);
	if (isinf(gap))
		return text_printf("%s", bound.text);
	return text_printf("%s; the plan is at most %.2f%% above the least possible", bound.text,
	                   ceil(gap * 1e4) / 100);
}

void proposal_state_facts(const struct proposal *proposal, struct fact facts[PROPOSAL_FACT_COUNT])
{
	const struct plan *plan = proposal->plan;
	const struct measures measures =
		measures_of(plan->energy_joules, plan->working_joules, plan->work);

	*facts++ = (struct fact){ "Algorithm", describe_method(&proposal->request) };
	*facts++ = (struct fact){ "Jobs", describe_jobs(proposal) };
	*facts++ = (struct fact){ "Working set", describe_working_set(proposal) };
	*facts++ =
		(struct fact){ "Makespan",
		               text_printf("%s", slurm_time_format(plan->makespan_seconds).text) };
	*facts++ = (struct fact){ "Modelled energy",
		                  text_printf("%s, for all nodes until the last job ends",
		                              energy_figure(plan->energy_joules).text) };
	*facts++ = (struct fact){ "Lower bound", describe_bound(proposal) };
	*facts++ =
		(struct fact){ "Per unit of work", text_printf("%.4g J for a %s-second at speed 1",
		                                               measures.joules_per_work,
		                                               work_unit_name(plan->work.unit)) };
	*facts = (struct fact){ "Spent working",
		                text_printf("%.1f%% of the energy", 100 * measures.working_share) };
}

char *proposal_job_nodes(const struct proposal *proposal, size_t job)
{
	const struct placement *placement = &proposal->plan->placements[job];
	const struct share *shares = proposal->plan->shares + placement->first_share;
	struct host_text hosts = { 0 };

	for (size_t i = 0; i < placement->share_count; i++)
		host_text_add(&hosts, proposal->workload->node_names[shares[i].node]);
	return host_text_finish(&hosts);
}

uint64_t proposal_job_cpus(const struct proposal *proposal, size_t job)
{
	const struct placement *placement = &proposal->plan->placements[job];
	uint64_t cpus = 0;

	for (size_t i = 0; i < placement->share_count; i++)
		cpus += proposal->plan->shares[placement->first_share + i].cpus;
	return cpus;
}

double proposal_job_gpus(const struct proposal *proposal, size_t job)
{
	const struct placement *placement = &proposal->plan->placements[job];
	double gpu_parts = 0;

	for (size_t i = 0; i < placement->share_count; i++)
		gpu_parts += proposal->plan->shares[placement->first_share + i].gpu_parts;
	return gpu_parts / GPU_PARTS;
}
