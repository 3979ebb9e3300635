/* batch_plan.c - putting the queue and the running jobs to plan_create() */

#include "core/online/policy/batch_plan.h"

#include <math.h>
#include <stdlib.h>

#include "core/online/bookkeeping/stock_choice.h"

/* How far a real job may stray from the plan: a fixed time, and a part of its length. */
static const double EARLY_SECONDS = 1, EARLY_FRACTION = 0.1;
static const double LATE_SECONDS = 4, LATE_FRACTION = 0.25;

/* A node, in the order in which stock Slurm gives them out. */
struct stock_node {
	double rank;
	uint32_t node;
	bool is_taken;
};

/* Places in that order, for one kind of job. */
struct stock_search {
	size_t first; /* that could host it */
	size_t next;  /* that may be free for it */
};

/* The arguments of plan_create(), and the memory behind them. */
struct draft {
	struct batch batch;
	struct job *jobs;
	struct booking *bookings;
	struct nodeset **hosts; /* one set for each key */
	size_t host_count;
	struct idmap hosts_by_key;
	struct stock_node *stock_nodes;
	struct stock_search *searches; /* by kind */
	uint32_t most_weight;
};

void batch_plan_release(struct batch_plan *batch_plan)
{
	plan_destroy(batch_plan->plan);
	free(batch_plan->watches);
	free(batch_plan->slots);
	*batch_plan = (struct batch_plan){ 0 };
}

bool batch_plan_can_host(const struct occupancy *occupancy, const struct demand *demand,
                         uint32_t node)
{
	struct demand whole = *demand;

	if (whole.node_cpus == DEMAND_ANY_CPUS)
		whole.node_cpus = DEMAND_WHOLE_NODE;
	return demand_units(&whole, occupancy, node, (struct load){ 0 }) > 0;
}

/* Whether a job may have a node in place of the one that stock Slurm would give it, if any. */
static bool is_safe(const struct occupancy *occupancy, const struct request *request,
                    uint32_t stock_node, uint32_t node)
{
	const struct cluster *cluster = &occupancy->cluster;
	const struct node mine = cluster->nodes[node], stock = cluster->nodes[stock_node];

	if (mine.power == NODE_ASLEEP && stock.power != NODE_ASLEEP && !request->job->may_wake)
		return false;
	return mine.class_index == stock.class_index ||
	       stock_pace_is_safe(occupancy, request, mine.class_index,
	                          request_speed(request, cluster, stock.class_index));
}

/* Jobs with the same key have the same hosts. */
static uint64_t hosts_key(const struct cluster *cluster, const struct request *request,
                          struct node stock)
{
	const struct waiting_job *job = request->job;
	uint64_t key = idmap_mix(request->kind->index + 1, (uintptr_t)job->safe_nodes);

	for (uint32_t i = 0; i < cluster->class_count; i++)
		key = idmap_mix(key, 1 + (request_speed(request, cluster, i) < job->least_speed));
	key = idmap_mix(key, stock.class_index);
	key = idmap_mix(key, job->asks_for_gpus);
	return idmap_mix(key, job->may_wake || stock.power == NODE_ASLEEP);
}

/* The nodes that could host a job safely. NULL without memory. */
static struct nodeset *find_hosts(struct draft *draft, const struct occupancy *occupancy,
                                  const struct request *request, uint32_t stock_node)
{
	const struct cluster *cluster = &occupancy->cluster;
	const uint64_t key = hosts_key(cluster, request, cluster->nodes[stock_node]);
	const size_t index = idmap_get(&draft->hosts_by_key, key);

	if (index != IDMAP_NONE)
		return draft->hosts[index];

	struct nodeset *hosts = nodeset_create(cluster->node_count);

	draft->hosts[draft->host_count] = hosts;
	if (!hosts || idmap_put(&draft->hosts_by_key, key, draft->host_count++) != OUTCOME_OK)
		return NULL;
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		if (batch_plan_can_host(occupancy, &request->kind->demand, node) &&
		    is_safe(occupancy, request, stock_node, node))
			nodeset_add(hosts, node);
	}
	return hosts;
}

static int by_stock_order(const void *left, const void *right)
{
	const struct stock_node *a = left, *b = right;

	if (a->rank != b->rank)
		return a->rank < b->rank ? -1 : 1;
	return (a->node > b->node) - (a->node < b->node);
}

static void list_stock_nodes(struct stock_node *nodes, const struct occupancy *occupancy)
{
	for (uint32_t node = 0; node < occupancy->cluster.node_count; node++) {
		const struct node facts = occupancy->nodes[node];

		nodes[node] = (struct stock_node){
			.rank = stock_rank(facts.weight, facts.power == NODE_ASLEEP),
			.node = node,
			.is_taken = occupancy->loads[node].cpus > 0,
		};
	}
	qsort(nodes, occupancy->cluster.node_count, sizeof(*nodes), by_stock_order);
}

/* The node that stock Slurm would give a job after those ahead of it. Where none is free, the first
 * that could host it stands in.
 */
static uint32_t take_stock_node(struct draft *draft, const struct occupancy *occupancy,
                                const struct request *request)
{
	const size_t count = occupancy->cluster.node_count;
	const struct demand *demand = &request->kind->demand;
	struct stock_search *search = &draft->searches[request->kind->index];
	struct stock_node *nodes = draft->stock_nodes;

	while (search->first + 1 < count &&
	       !batch_plan_can_host(occupancy, demand, nodes[search->first].node))
		search->first++;
	for (; search->next < count; search->next++) {
		struct stock_node *next = &nodes[search->next];

		if (!next->is_taken && batch_plan_can_host(occupancy, demand, next->node)) {
			next->is_taken = true;
			return next->node;
		}
	}
	return nodes[search->first].node;
}

/* Weights judge the batch whole, so that any job may still have any node that the batch gets. */
static void drop_heavy_hosts(struct draft *draft, const struct cluster *cluster)
{
	for (size_t node = 0; node < cluster->node_count; node++) {
		for (size_t i = 0;
		     cluster->nodes[node].weight > draft->most_weight && i < draft->host_count; i++)
			nodeset_remove(draft->hosts[i], node);
	}
}

/* The plan has one figure for all classes: the least that the job takes of any. */
static uint32_t gpu_parts_of(const struct occupancy *occupancy, const struct request *request)
{
	uint64_t least = UINT32_MAX;

	if (!request->job->asks_for_gpus || !occupancy->has_gpus)
		return 0;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		const struct footprint footprint =
			demand_footprint(&request->kind->demand, &occupancy->cluster, i, 1);

		if (footprint.units && footprint.extras.gpu_parts < least)
			least = footprint.extras.gpu_parts;
	}
	return (uint32_t)least;
}

bool batch_plan_misprices(const struct occupancy *occupancy, const struct request *request)
{
	const struct cluster *cluster = &occupancy->cluster;
	const uint32_t gpu_parts = gpu_parts_of(occupancy, request);

	for (uint32_t i = 0; request->job->footprints && i < cluster->class_count; i++) {
		const struct footprint *footprint = &request->job->footprints[i];

		if (footprint->units && footprint->extras.gpu_parts != gpu_parts &&
		    cluster->classes[i].gpu_watts > 0)
			return true;
	}
	return false;
}

/* The planner is quickest, and finds most twins, where equal sets are one, and all nodes NULL. */
static void share_equal_hosts(struct draft *draft, const struct cluster *cluster)
{
	const struct nodeset *last = NULL, *shared = NULL;

	for (struct job *job = draft->jobs; job < draft->jobs + draft->batch.job_count; job++) {
		if (job->allowed != last) {
			size_t first = 0;

			last = job->allowed;
			while (!nodeset_equal(draft->hosts[first], last))
				first++;
			shared = nodeset_count(last) < cluster->node_count ? draft->hosts[first]
			                                                   : NULL;
		}
		job->allowed = shared;
	}
}

static bool draft_jobs(struct draft *draft, struct pass *pass, struct roster *roster)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	struct request request;

	draft->batch.jobs = draft->jobs = calloc(pass->job_count, sizeof(*draft->jobs));
	draft->hosts = calloc(pass->job_count, sizeof(struct nodeset *));
	draft->searches = calloc(pass->job_count, sizeof(*draft->searches));
	draft->stock_nodes = calloc(cluster->node_count, sizeof(*draft->stock_nodes));
	if (!draft->jobs || !draft->hosts || !draft->searches || !draft->stock_nodes)
		return false;
	list_stock_nodes(draft->stock_nodes, pass->occupancy);
	for (size_t i = 0; i < pass->job_count; i++) {
		roster->records[i].plan_index = RECORD_UNPLANNED;
		if (!roster_request(roster, pass, i, &request))
			continue;

		struct job *job = &draft->jobs[draft->batch.job_count];
		const uint32_t stock_node = take_stock_node(draft, pass->occupancy, &request);

		if (cluster->nodes[stock_node].weight > draft->most_weight)
			draft->most_weight = cluster->nodes[stock_node].weight;
		job->work_seconds = request.job->work_seconds;
		job->shape = (struct shape){ .nodes = 1 };
		job->gpu_parts = gpu_parts_of(pass->occupancy, &request);
		job->max_delay_seconds = fmax(0, request.deadline_seconds - pass->now_seconds);
		job->allowed = find_hosts(draft, pass->occupancy, &request, stock_node);
		if (!job->allowed)
			return false;
		roster->records[i].plan_index = (uint32_t)draft->batch.job_count++;
	}
	drop_heavy_hosts(draft, cluster);
	share_equal_hosts(draft, cluster);
	return true;
}

void watch_expect_end(struct node_watch *watch, double now_seconds, double run_seconds)
{
	watch->free_seconds = now_seconds + run_seconds;
	watch->late_seconds = watch->free_seconds + LATE_SECONDS + LATE_FRACTION * run_seconds;
}

static void expect_work(struct node_watch *watch, double now_seconds, double busy_seconds)
{
	watch->early_seconds =
		fmax(watch->early_seconds,
	             now_seconds - EARLY_SECONDS + (1 - EARLY_FRACTION) * busy_seconds);
}

/* Each busy node is booked whole, until the last of its jobs ends. */
static bool draft_bookings(struct draft *draft, struct node_watch *watches, const struct pass *pass)
{
	const struct occupancy *occupancy = pass->occupancy;
	const struct cluster *cluster = &occupancy->cluster;
	const double now_seconds = pass->now_seconds;

	draft->batch.bookings = draft->bookings =
		calloc(cluster->node_count, sizeof(*draft->bookings));
	if (!draft->bookings)
		return false;
	for (size_t node = 0; node < cluster->node_count; node++) {
		watch_expect_end(&watches[node], now_seconds, 0);
		watches[node].early_seconds = now_seconds;
	}
	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		const struct allocation *allocation = &occupancy->allocations[i];
		const double seconds = allocation_remaining_seconds(allocation, now_seconds);

		for (size_t at = 0; at < allocation->job.share_count; at++) {
			struct node_watch *watch = &watches[allocation->job.shares[at].node];

			if (now_seconds + seconds > watch->free_seconds)
				watch_expect_end(watch, now_seconds, seconds);
			expect_work(watch, now_seconds, seconds);
		}
	}
	for (uint32_t node = 0; node < cluster->node_count; node++) {
		if (occupancy->loads[node].cpus)
			draft->bookings[draft->batch.booking_count++] = (struct booking){
				{ .node = node, .cpus = cluster_class_of(cluster, node)->cpus },
				watches[node].free_seconds - now_seconds,
			};
	}
	return true;
}

void batch_plan_make(struct batch_plan *batch_plan, struct pass *pass, struct roster *roster,
                     const struct policy *policy)
{
	const struct occupancy *occupancy = pass->occupancy;
	const double batch_end_seconds =
		batch_plan->plan ? batch_plan->batch_end_seconds : INFINITY;
	struct draft draft = {
		.batch.cluster = &occupancy->cluster,
		.most_weight =
			policy->algorithm == ALGORITHM_PAPER ? UINT32_MAX : batch_plan->most_weight,
	};

	batch_plan_release(batch_plan);
	batch_plan->watches = calloc(occupancy->cluster.node_count, sizeof(*batch_plan->watches));
	batch_plan->slots = calloc(pass->job_count, sizeof(*batch_plan->slots));
	if (batch_plan->watches && batch_plan->slots && draft_jobs(&draft, pass, roster) &&
	    draft_bookings(&draft, batch_plan->watches, pass))
		batch_plan->plan = plan_create(&draft.batch, policy->algorithm);
	for (size_t i = 0; i < draft.batch.job_count; i++)
		batch_plan->slots[i] = (struct slot){ draft.jobs[i].work_seconds,
			                              (uintptr_t)draft.jobs[i].allowed };
	for (size_t i = 0; i < draft.host_count; i++)
		nodeset_destroy(draft.hosts[i]);
	idmap_release(&draft.hosts_by_key);
	free(draft.hosts);
	free(draft.searches);
	free(draft.stock_nodes);
	free(draft.bookings);
	free(draft.jobs);

	const struct plan *plan = batch_plan->plan;

	if (!plan || !batch_plan->watches) {
		pass->out_of_memory = true;
		return;
	}
	batch_plan->node_count = occupancy->cluster.node_count;
	batch_plan->usable_count = occupancy->usable_count;
	batch_plan->job_count = draft.batch.job_count;
	batch_plan->batch_end_seconds =
		fmin(batch_end_seconds, pass->now_seconds + plan->makespan_seconds);
	batch_plan->most_weight = draft.most_weight;
	for (size_t i = 0; i < batch_plan->job_count; i++) {
		const struct placement *placement = &plan->placements[i];

		if (placement->share_count)
			expect_work(&batch_plan->watches[plan->shares[placement->first_share].node],
			            pass->now_seconds, placement->end_seconds);
	}
}
