/* cheapest_nodes.c - putting a job to Slurm in several ways, and pricing what it would get */

#include "plugin/apply/cheapest_nodes.h"

#include <math.h>
#include <string.h>

#include "plugin/apply/cost_weights.h"
#include "plugin/slurm/gres.h"
#include "plugin/slurm/handling.h"
#include "plugin/slurm/weights.h"
#include "plugin/snapshot/job_request.h"

enum {
	MOST_CLASSES_TRIED_ALONE = 6,
	MOST_SPEEDS_TRIED = 3,
};

/* Joules that differ by less than this part are equal, and the earlier choice stands. */
static const double ROUNDING = 1e-9;

void choices_clear(struct choices *choices)
{
	while (choices->count)
		choice_clear(&choices->each[--choices->count]);
}

static bool is_known(const struct choices *choices, const struct selection *selection)
{
	for (size_t i = 0; i < choices->count; i++) {
		const struct selection *known = &choices->each[i].selection;
		bool same = bit_equal(known->nodes, selection->nodes);

		for (uint32_t n = 0; same && n < known->node_count; n++)
			same = known->each[n].cpus == selection->each[n].cpus;
		if (same)
			return true;
	}
	return false;
}

/* Asks again about just the nodes selected, as the start will: node selection tells weights apart
 * only by NodeName line, and by whether a node sleeps.
 */
static bool rehearse(struct choice *choice, const struct node_search *search,
                     const uint32_t *weights)
{
	const size_t bytes = (size_t)node_record_count * sizeof(*weights);

	choice->mask = bit_copy(choice->selection.nodes);
	if (choice->selection.node_count == 1)
		return true;
	choice->weights = memcpy(xmalloc(bytes), weights, bytes);

	uint32_t *site_weights = weights_lend(choice->mask, weights);
	const bool found = selection_now(&choice->selection, search->job, choice->mask, NULL);

	weights_restore(site_weights);
	return found;
}

/* Among more nodes than these, node selection might not choose as the select plugin has. */
static bool must_be_pinned(const struct selection *selection, const job_record_t *job)
{
	return selection->node_count == 1 || handling_groups_features(job);
}

/* Slurm has a job share CPUs, or suspend another, only when no node offered has idle ones, and a
 * mask must not bring that about. An earlier choice among `nodes` shows that some have.
 */
static bool gets_idle_cpus(const struct choice *choice, const struct choices *choices,
                           bitstr_t *nodes)
{
	bool idle = !choice->may_share;

	for (size_t i = 0; !idle && selection_offers_all_at_once() && i < choices->count; i++)
		idle = bit_super_set(choices->each[i].selection.nodes, nodes);
	return idle;
}

/* Adds what Slurm selects among `nodes`, by `weights` or else the site's. */
static struct choice *add_choice(struct choices *choices, const struct node_search *search,
                                 bitstr_t *nodes, const uint32_t *weights)
{
	if (choices->count == MOST_CHOICES)
		return NULL;

	struct choice *choice = &choices->each[choices->count];
	bool found = selection_now(&choice->selection, search->job, nodes, weights);

	if (found && weights)
		found = !is_known(choices, &choice->selection) && rehearse(choice, search, weights);
	else if (found)
		choice->mask = bit_copy(must_be_pinned(&choice->selection, search->job)
		                                ? choice->selection.nodes
		                                : nodes);
	if (found && choice_price(choice, search) && gets_idle_cpus(choice, choices, nodes))
		return &choices->each[choices->count++];
	choice_clear(choice);
	return NULL;
}

/* The decision knows nothing of switches, so there Slurm picks among the classes planned. */
static bitstr_t *planned_nodes(const struct node_search *search)
{
	const struct inventory *inventory = search->inventory;
	const struct verdict *plan = search->plan;
	bitstr_t *nodes = bit_alloc(node_record_count);

	inventory_mark_shares(inventory, plan->shares, plan->share_count, nodes);
	for (size_t i = 0; inventory->topology && plan->share_count > 1 && i < plan->share_count;
	     i++)
		bit_or(nodes, inventory->class_nodes[inventory->cluster.nodes[plan->shares[i].node]
		                                             .class_index]);
	return nodes;
}

static bool is_within_plan(const struct selection *selection, const struct node_search *search)
{
	bitstr_t *nodes = bit_alloc(node_record_count);
	uint32_t cpus = 0;

	inventory_mark_shares(search->inventory, search->plan->shares, search->plan->share_count,
	                      nodes);
	for (size_t i = 0; i < search->plan->share_count; i++)
		cpus += search->plan->shares[i].cpus;

	const bool within = selection->cpus <= cpus && bit_super_set(selection->nodes, nodes);

	FREE_NULL_BITMAP(nodes);
	return within;
}

static const struct choice *add_plan(struct choices *choices, const struct node_search *search,
                                     bitstr_t *open)
{
	if (!search->plan)
		return NULL;

	bitstr_t *nodes = planned_nodes(search);

	bit_and(nodes, open);

	const struct share *share = search->plan->shares;
	uint32_t *weights =
		search->plan->share_count > 1
			? cost_weights(search, gpus_per_cpu_of(share->gpu_parts, share->cpus),
	                               COST_BY_CPU)
			: NULL;
	struct choice *choice = add_choice(choices, search, nodes, weights);

	xfree(weights);
	FREE_NULL_BITMAP(nodes);
	if (choice)
		choice->planned = is_within_plan(&choice->selection, search);
	return choice;
}

/* Of a job that Slurm could not spread, the decision has weighed every class, unless what it takes
 * of a node depends on which sockets are free.
 */
static bool plan_is_informed(const struct choice *plan, const struct node_search *search)
{
	const job_details_t *details = search->job->details;

	return plan && plan->planned && !handling_binds_to_sockets(search->job) &&
	       (details->max_nodes == 1 || (details->min_cpus == 1 && !search->job->tres_per_job));
}

static bool plan_stands(const struct choice *plan, const struct node_search *search)
{
	return plan && plan->planned && search->has_delay &&
	       (search->others_wait || plan_is_informed(plan, search));
}

bool choices_follow_plan(struct choices *choices, const struct node_search *search, bitstr_t *open)
{
	const struct choice *plan = add_plan(choices, search, open);

	if (plan_stands(plan, search) &&
	    plan->speed >= job_request_needed_speed(search->job, search->runtimes))
		return true;
	choices_clear(choices);
	return false;
}

static void add_each_class_alone(struct choices *choices, const struct node_search *search,
                                 bitstr_t *open, const uint32_t *weights)
{
	bitstr_t *left = bit_copy(open);

	for (int i = 0; i < MOST_CLASSES_TRIED_ALONE && bit_ffs(left) >= 0; i++) {
		bitstr_t *nodes = cost_weights_take_cheapest(left, weights);

		if (search->job->details->req_node_bitmap)
			bit_or(nodes, search->job->details->req_node_bitmap);
		bit_and(nodes, open);
		add_choice(choices, search, nodes, weights);
		FREE_NULL_BITMAP(nodes);
	}
	FREE_NULL_BITMAP(left);
}

static void drop_slowest(const struct node_search *search, bitstr_t *nodes, bool has_gpus)
{
	const struct inventory *inventory = search->inventory;
	const struct cluster *cluster = &inventory->cluster;
	double slowest = INFINITY;

	for (size_t i = 0; i < cluster->class_count; i++) {
		if (bit_overlap_any(nodes, inventory->class_nodes[i]))
			slowest = fmin(slowest, class_speed(&cluster->classes[i], has_gpus));
	}
	for (size_t i = 0; i < cluster->class_count; i++) {
		if (class_speed(&cluster->classes[i], has_gpus) == slowest)
			bit_and_not(nodes, inventory->class_nodes[i]);
	}
}

/* A job goes at the pace of its slowest node, so it may be cheaper without the slow ones. */
static void add_by_speed(struct choices *choices, const struct node_search *search, bitstr_t *open,
                         const uint32_t *weights, bool has_gpus)
{
	bitstr_t *nodes = bit_copy(open);

	for (int i = 0; i <= MOST_SPEEDS_TRIED && bit_ffs(nodes) >= 0; i++) {
		add_choice(choices, search, nodes, weights);
		drop_slowest(search, nodes, has_gpus);
	}
	FREE_NULL_BITMAP(nodes);
}

/* Nodes have one order by the CPU, one by the core and one by the node, and any may suit a job on
 * several. Slurm spreads its CPUs apart from its GPUs, so those are left out here.
 */
static void add_by_other_orders(struct choices *choices, const struct node_search *search,
                                bitstr_t *open, const uint32_t *tried)
{
	const size_t bytes = (size_t)node_record_count * sizeof(*tried);
	uint32_t *last = NULL;

	for (enum cost_unit unit = COST_BY_CPU; unit <= COST_BY_NODE; unit++) {
		uint32_t *weights = cost_weights(search, 0, unit);

		if (memcmp(weights, tried, bytes) != 0 &&
		    !(last && memcmp(weights, last, bytes) == 0))
			add_choice(choices, search, open, weights);
		xfree(last);
		last = weights;
	}
	xfree(last);
}

static void add_by_cost(struct choices *choices, const struct node_search *search, bitstr_t *open,
                        const struct selection *like)
{
	const enum cost_unit unit = cost_unit_of(search->job);
	uint32_t *weights = cost_weights(
		search, gpus_per_cpu_of(like->each->gpu_parts, like->each->cpus), unit);

	add_by_speed(choices, search, open, weights, gres_job_asks_for_gpus(search->job));
	add_each_class_alone(choices, search, open, weights);
	if (search->job->details->max_nodes != 1)
		add_by_other_orders(choices, search, open, weights);
	xfree(weights);
}

/* What a choice must give the job, if any can. */
struct needs {
	double speed;
	bool plan_may_wait; /* the job has a delay, so the plan may look further than its own joules
	                     */
	bool plan_knows_gpus; /* which of them are free, and what is left beside them */
	uint32_t node_count;  /* a job with a range of nodes gets as many as Slurm would give it */
};

static bool is_better(const struct choice *a, const struct choice *b, struct needs needs)
{
	const bool a_is_wide = a->selection.node_count >= needs.node_count;

	if (a_is_wide != (b->selection.node_count >= needs.node_count))
		return a_is_wide;
	if (fmin(a->speed, needs.speed) != fmin(b->speed, needs.speed))
		return a->speed > b->speed;
	if (a->stranded_gpus != b->stranded_gpus)
		return a->stranded_gpus < b->stranded_gpus;

	/* Among single nodes the decision has made its choice, and it knows of memory beside GPUs.
	 */
	const bool spares_gpus = needs.plan_knows_gpus && a->beside_gpus && !b->beside_gpus;

	if (b->planned && (needs.plan_may_wait || spares_gpus) && b->speed >= needs.speed &&
	    a->selection.node_count == 1 && b->selection.node_count == 1)
		return false;
	return a->joules < b->joules * (1 - ROUNDING);
}

static void sort(struct choices *choices, struct needs needs)
{
	for (size_t i = 1; i < choices->count; i++) {
		const struct choice choice = choices->each[i];
		size_t at = i;

		for (; at > 0 && is_better(&choice, &choices->each[at - 1], needs); at--)
			choices->each[at] = choices->each[at - 1];
		choices->each[at] = choice;
	}
}

/* On stock Slurm the main loop goes first, and only backfill uses the closed nodes. Returns the
 * rest for the caller to free, or NULL if that is all of `open` or none.
 */
static bitstr_t *main_loop_nodes(const struct node_search *search, bitstr_t *open)
{
	if (!bit_overlap_any(open, search->closed) || bit_super_set(open, search->closed))
		return NULL;

	bitstr_t *nodes = bit_copy(open);

	bit_and_not(nodes, search->closed);
	return nodes;
}

static const struct choice *add_stock_choice(struct choices *choices,
                                             const struct node_search *search, bitstr_t *open)
{
	bitstr_t *nodes = main_loop_nodes(search, open);
	const struct choice *choice = nodes ? add_choice(choices, search, nodes, NULL) : NULL;

	FREE_NULL_BITMAP(nodes);
	return choice ? choice : add_choice(choices, search, open, NULL);
}

/* Slurm may choose otherwise among fewer nodes, even where its choice among all is one of them. */
static const struct choice *add_stock_choice_within(struct choices *choices,
                                                    const struct node_search *search,
                                                    bitstr_t *nodes, bitstr_t *all_open)
{
	const struct choice *choice = add_stock_choice(choices, search, all_open);

	if (nodes == all_open || (choice && bit_super_set(choice->selection.nodes, nodes)))
		return choice;
	if (choice)
		choice_clear(&choices->each[--choices->count]);
	return add_stock_choice(choices, search, nodes);
}

static bool find_among(struct choices *choices, const struct node_search *search, bitstr_t *open,
                       bitstr_t *all_open)
{
	const job_record_t *job = search->job;
	const struct choice *plan = add_plan(choices, search, open);
	const struct choice *stock = add_stock_choice_within(choices, search, open, all_open);
	const double needed_speed = job_request_needed_speed(job, search->runtimes);

	/* With no choice of Slurm's to compare, only nodes that are surely fast enough will do. */
	if (!stock && plan && plan->speed < needed_speed)
		choices_clear(choices);
	if (!stock)
		return choices->count > 0;

	/* Node selection takes a group of features at a time, so it may give faster nodes. */
	const double stock_speed = handling_groups_features(job) ? INFINITY : stock->speed;
	const struct needs needs = {
		.speed = job_request_least_speed(job, needed_speed, stock_speed),
		.plan_may_wait = search->has_delay,
		.plan_knows_gpus = !search->off_plan,
		.node_count = compat_has_node_range(job) ? stock->selection.node_count : 0,
	};

	if (plan_stands(plan, search) && plan->speed >= needs.speed)
		return true;
	/* A batch plan may pay for speed with joules, which a lone job with no delay must not. */
	if (!plan_is_informed(plan, search) || plan->speed < needs.speed ||
	    (!search->has_delay && !search->others_wait))
		add_by_cost(choices, search, open, &stock->selection);
	sort(choices, needs);
	return true;
}

/* Those of the nodes kept for GRES that stock Slurm would give the job. For the caller to free. */
static bitstr_t *kept_nodes_of_stock(const struct node_search *search, bitstr_t *open,
                                     const struct selection *room)
{
	bitstr_t *kept = bit_copy(search->inventory->kept_for_gres);
	struct selection first = { 0 };

	bit_and(kept, open);

	bitstr_t *nodes = bit_ffs(kept) >= 0 ? main_loop_nodes(search, open) : NULL;

	bit_and(kept, nodes && selection_now(&first, search->job, nodes, NULL) ? first.nodes
	                                                                       : room->nodes);
	selection_clear(&first);
	FREE_NULL_BITMAP(nodes);
	return kept;
}

bool choices_find(struct choices *choices, const struct node_search *search, bitstr_t *open,
                  const struct selection *room)
{
	struct node_search widened = *search;
	bitstr_t *preferred = bit_copy(open), *kept = kept_nodes_of_stock(search, open, room);

	inventory_drop_last_resorts(search->inventory, search->job->gres_list_req != NULL,
	                            preferred);
	/* A kept node that stock Slurm would take is as good as any. The plan has left it out. */
	if (bit_ffs(preferred) >= 0 && !bit_super_set(kept, preferred)) {
		bit_or(preferred, kept);
		widened.plan = NULL;
	}

	const bool found = (!bit_equal(preferred, open) && !compat_has_node_range(search->job) &&
	                    find_among(choices, &widened, preferred, open)) ||
	                   find_among(choices, &widened, open, open);

	FREE_NULL_BITMAP(preferred);
	FREE_NULL_BITMAP(kept);
	return found;
}

bool choices_are_worse_than(const struct choices *choices, const struct node_search *search,
                            const struct selection *selection)
{
	const double needed_speed = job_request_needed_speed(search->job, search->runtimes);
	struct choice other = { .selection = *selection };

	if (compat_has_node_range(search->job) &&
	    choices->each->selection.node_count < selection->node_count)
		return true;
	choice_price(&other, search);
	return choices->each->speed < fmin(needed_speed, other.speed) ||
	       (choices->each->joules * (1 - ROUNDING) > other.joules &&
	        other.speed >= fmin(needed_speed, choices->each->speed));
}
