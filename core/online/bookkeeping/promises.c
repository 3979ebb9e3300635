/* promises.c - booking held jobs on the cluster as it will be at the first deadline */

#include "core/online/bookkeeping/promises.h"

#include <string.h>

#include "core/array.h"
#include "core/plan/numbers.h"

/* A job that reaches its limit takes a while to be killed and cleaned up after. */
static const double CLEAN_UP_SECONDS = 120;

static const double TRUSTED_OVERRUN = 10;

void promises_release(struct promises *promises)
{
	for (size_t i = 0; i < promises->count; i++)
		free(promises->items[i].nodes);
	idmap_release(&promises->by_id);
	free(promises->items);
	free(promises->loads);
}

bool promises_ignore(const struct promises *promises, const struct running_job *job)
{
	double end_seconds = job->limit_end_seconds;

	if (isinf(end_seconds) && promises->trusts_guesses)
		end_seconds = job->start_seconds +
		              TRUSTED_OVERRUN * (job->expected_end_seconds - job->start_seconds);
	end_seconds += CLEAN_UP_SECONDS;
	return end_seconds <= promises->due_seconds && end_seconds > promises->now_seconds;
}

static uint64_t cpus_of(const struct running_job *job)
{
	uint64_t cpus = 0;

	for (size_t i = 0; i < job->share_count; i++)
		cpus += job->shares[i].cpus;
	return cpus;
}

bool promises_have_cpus(struct promises *promises, uint64_t cpus)
{
	const struct occupancy *occupancy = promises->occupancy;

	if (!promises->pooled_cpus || occupancy->free_cpus >= promises->cpus + cpus)
		return true;
	if (!promises->knows_free_cpus) {
		promises->knows_free_cpus = true;
		promises->free_cpus = occupancy->free_cpus;
		for (size_t i = 0; i < occupancy->allocation_count; i++) {
			const struct allocation *allocation = &occupancy->allocations[i];

			if (!promises_ignore(promises, &allocation->job))
				continue;
			for (size_t at = 0; at < allocation->class_share_count; at++)
				promises->free_cpus += allocation->class_shares[at].cpus;
		}
	}
	return promises->free_cpus >= promises->cpus + cpus;
}

struct load promise_load(const struct promise *promise, const struct cluster *cluster,
                         struct node_units room)
{
	const uint32_t class_index = cluster->nodes[room.node].class_index;
	const struct demand *demand = &promise->demand;

	return demand_load(demand, class_index,
	                   demand_footprint(demand, cluster, class_index, room.units).cpus);
}

static void book(struct promises *promises, struct promise *promise)
{
	promise->cpus = 0;
	for (size_t i = 0; i < promise->node_count; i++) {
		const struct node_units room = promise->nodes[i];
		const struct load load = promise_load(promise, &promises->occupancy->cluster, room);

		promises->loads[room.node] = load_plus(promises->loads[room.node], load);
		promise->cpus += load.cpus;
	}
	promises->cpus += promise->cpus;
}

static void unbook(struct promises *promises, struct promise *promise)
{
	for (size_t i = 0; i < promise->node_count; i++) {
		const struct node_units room = promise->nodes[i];

		promises->loads[room.node] =
			load_minus(promises->loads[room.node],
		                   promise_load(promise, &promises->occupancy->cluster, room));
	}
	if (!promise->node_count)
		promises->pooled_cpus -= promise->cpus;
	promises->cpus -= promise->cpus;
}

static void change_loads(struct promises *promises, const struct running_job *job,
                         struct load (*change)(struct load, struct load))
{
	for (size_t i = 0; promises->knows_loads && i < job->share_count; i++) {
		struct load *load = &promises->loads[job->shares[i].node];

		*load = change(*load, running_job_load(job, i));
	}
}

/* The loads of the running jobs alone. Returns false without memory. */
static bool work_out_loads(struct promises *promises)
{
	const struct occupancy *occupancy = promises->occupancy;
	const size_t node_count = occupancy->cluster.node_count;

	if (!GROW(promises->loads, promises->load_capacity, node_count)) {
		promises->out_of_memory = true;
		return false;
	}
	memcpy(promises->loads, occupancy->loads, node_count * sizeof(*promises->loads));
	promises->knows_loads = true;
	for (size_t i = 0; i < occupancy->allocation_count; i++) {
		if (promises_ignore(promises, &occupancy->allocations[i].job))
			change_loads(promises, &occupancy->allocations[i].job, load_minus);
	}
	return true;
}

static uint32_t units_on(const struct promises *promises, const struct promise *promise,
                         uint32_t node)
{
	return demand_units(&promise->demand, promises->occupancy, node, promises->loads[node]);
}

/* These two take a promise that is not booked. */
static bool fits_its_nodes(const struct promises *promises, const struct promise *promise)
{
	uint64_t units = 0;

	for (size_t i = 0; i < promise->node_count; i++) {
		if (units_on(promises, promise, promise->nodes[i].node) < promise->nodes[i].units)
			return false;
		units += promise->nodes[i].units;
	}
	return units == units_needed(promise->job->shape);
}

static bool find_nodes(struct promises *promises, struct promise *promise)
{
	const size_t node_count = promises->occupancy->cluster.node_count;
	uint32_t wanted = units_needed(promise->job->shape), node = promises->next_node;
	struct node_units *found =
		malloc((wanted < node_count ? wanted : node_count) * sizeof(*found));
	size_t count = 0;

	promises->out_of_memory |= !found;
	for (size_t seen = 0; found && wanted && seen < node_count; seen++, node++) {
		node = node < node_count ? node : 0;

		const uint32_t units = units_on(promises, promise, node);

		if (!units)
			continue;
		found[count] = (struct node_units){ node, units < wanted ? units : wanted };
		wanted -= found[count++].units;
	}
	if (wanted) {
		free(found);
		return false;
	}
	free(promise->nodes);
	promise->nodes = found;
	promise->node_count = count;
	promises->next_node = node - 1;
	return true;
}

static void forget(struct promises *promises, struct promise *promise)
{
	idmap_remove(&promises->by_id, promise->id);
	free(promise->nodes);
	*promise = (struct promise){ .id = promise->id };
}

void promises_end(struct promises *promises, struct promise *promise)
{
	unbook(promises, promise);
	forget(promises, promise);
}

static bool book_on_nodes(struct promises *promises, struct promise *promise, bool may_move)
{
	if ((!promises->knows_loads && !work_out_loads(promises)) ||
	    !(fits_its_nodes(promises, promise) || (may_move && find_nodes(promises, promise))))
		return false;
	book(promises, promise);
	return true;
}

/* Books a promise where it was, or else wherever it fits if it `may_move`. A job with no deadline
 * needs no room kept, and a pooled one only a count of CPUs.
 */
static inline bool try_to_book(struct promises *promises, struct promise *promise, bool may_move)
{
	const bool is_due = isfinite(promise->deadline_seconds);

	if (is_due && !demand_is_pooled(&promise->demand, promises->occupancy))
		return book_on_nodes(promises, promise, may_move);
	promise->node_count = 0;
	promise->cpus = is_due ? units_needed(promise->job->shape) : 0;
	promises->pooled_cpus += promise->cpus;
	promises->cpus += promise->cpus;
	return true;
}

/* Books each promise afresh for a time, where it was. Returns whether all have room there. */
static bool book_in_place(struct promises *promises, double due_seconds)
{
	bool all_fit = true;

	promises->due_seconds = due_seconds;
	promises->knows_free_cpus = promises->knows_loads = false;
	promises->cpus = promises->pooled_cpus = 0;
	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];

		promise->is_booked = promise->job && try_to_book(promises, promise, false);
		all_fit &= !promise->job || promise->is_booked;
	}
	return all_fit;
}

/* The same, but the rest move, or else end. */
static void book_all(struct promises *promises, double due_seconds)
{
	if (book_in_place(promises, due_seconds))
		return;
	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];

		if (promise->job && !promise->is_booked && !try_to_book(promises, promise, true))
			forget(promises, promise);
	}
}

/* A caller may make its sets anew for each call, so it is their members that count. */
static inline struct circumstances circumstances_of(const struct occupancy *occupancy,
                                                    const struct waiting_job *job)
{
	const size_t node_count = job->allowed ? job->allowed->node_count : 0;
	struct circumstances now = { job->shape, job->limit_seconds, occupancy->usable_count };

	for (size_t word = 0; word * NODESET_WORD_BITS < node_count; word++)
		now.nodes_hash = idmap_mix(now.nodes_hash + 1, job->allowed->words[word]);
	return now;
}

/* A hold is weighed again at once if its job has been changed, or a node has come or gone. */
static void renew(struct promise *promise, const struct occupancy *occupancy,
                  const struct waiting_job *job)
{
	const struct circumstances now = circumstances_of(occupancy, job);
	const struct circumstances *then = &promise->circumstances;

	if (now.shape.cpus != then->shape.cpus || now.shape.nodes != then->shape.nodes ||
	    now.limit_seconds != then->limit_seconds || now.nodes_hash != then->nodes_hash ||
	    job->footprints != promise->demand.footprints)
		promise->wait.review_seconds = 0;
	promise->circumstances = now;
	promise->demand = demand_of(occupancy, job);
	promise->job = job;
	promise->deadline_seconds = job_deadline_seconds(job, promise->blocked_seconds);
}

static void raise_id_bound(struct promises *promises, uint64_t id)
{
	promises->id_bound = id > promises->id_bound ? id : promises->id_bound;
}

static void drop_ended(struct promises *promises)
{
	size_t kept = 0;

	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];

		if (!promise->job && idmap_get(&promises->by_id, promise->id) == i)
			forget(promises, promise);
		if (!promise->job || kept++ == i)
			continue;
		promises->items[kept - 1] = *promise;
		(void)idmap_put(&promises->by_id, promise->id, kept - 1);
	}
	promises->count = kept;
}

void promises_review(struct promises *promises, const struct occupancy *occupancy,
                     const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	double due_seconds = INFINITY;
	size_t unseen = promises->by_id.used_count;

	promises->occupancy = occupancy;
	promises->now_seconds = now_seconds;
	promises->out_of_memory = false;
	promises->id_bound = 0;
	for (size_t i = 0; i < promises->count; i++) {
		promises->items[i].job = NULL;
		raise_id_bound(promises, promises->items[i].id);
	}
	for (size_t i = 0; unseen && i < job_count; i++) {
		struct promise *promise = promises_find(promises, &queue[i]);

		if (!promise)
			continue;
		renew(promise, occupancy, &queue[i]);
		due_seconds = lesser(due_seconds, promise->deadline_seconds);
		unseen--;
	}
	if (unseen || promises->by_id.used_count < promises->count)
		drop_ended(promises);
	book_all(promises, due_seconds);
}

void promises_trust_guesses(struct promises *promises, bool trusts)
{
	if (trusts == promises->trusts_guesses)
		return;
	promises->trusts_guesses = trusts;
	book_all(promises, promises->due_seconds);
}

/* An earlier deadline is one by which fewer jobs are sure to have ended. */
static bool bring_forward(struct promises *promises, double due_seconds)
{
	return due_seconds >= promises->due_seconds || book_in_place(promises, due_seconds);
}

struct promise *promises_make(struct promises *promises, const struct waiting_job *job,
                              double blocked_seconds)
{
	const double due_seconds = promises->due_seconds;
	struct promise *promise = promises_find(promises, job);

	if (promise)
		return promise;
	if (!GROW(promises->items, promises->capacity, promises->count) ||
	    idmap_put(&promises->by_id, job->id, promises->count) != OUTCOME_OK) {
		promises->out_of_memory = true;
		return NULL;
	}
	raise_id_bound(promises, job->id);
	promise = &promises->items[promises->count];
	*promise = (struct promise){ .id = job->id,
		                     .job = job,
		                     .blocked_seconds = blocked_seconds,
		                     .deadline_seconds = job_deadline_seconds(job, blocked_seconds),
		                     .circumstances = circumstances_of(promises->occupancy, job),
		                     .demand = demand_of(promises->occupancy, job) };
	if (bring_forward(promises, promise->deadline_seconds) &&
	    try_to_book(promises, promise, true)) {
		if (promises_have_cpus(promises, 0))
			return &promises->items[promises->count++];
		unbook(promises, promise);
	}
	forget(promises, promise);
	if (promises->due_seconds != due_seconds)
		book_all(promises, due_seconds);
	return NULL;
}

static bool overfills(const struct promises *promises, uint32_t node)
{
	const struct load load = promises->loads[node];
	const struct extras capacity = promises->occupancy->capacities[node];

	return load.cpus > cluster_class_of(&promises->occupancy->cluster, node)->cpus ||
	       load.extras.memory_mb > capacity.memory_mb ||
	       load.extras.gpu_parts > capacity.gpu_parts;
}

/* Moves the promises, but for the job's own, off the nodes that its start overfills. */
static bool make_way(struct promises *promises, const struct running_job *start,
                     const struct waiting_job *job)
{
	bool collides = false;

	for (size_t i = 0; promises->knows_loads && i < start->share_count; i++)
		collides |= overfills(promises, start->shares[i].node);
	for (size_t i = promises->count; collides && i-- > 0;) {
		struct promise *promise = &promises->items[i];
		bool must_move = false;

		for (size_t at = 0; promise->job != job && at < promise->node_count; at++)
			must_move |= overfills(promises, promise->nodes[at].node);
		if (!must_move)
			continue;
		unbook(promises, promise);

		const bool moved = find_nodes(promises, promise);

		book(promises, promise);
		if (!moved)
			return false;
	}
	return true;
}

bool promises_bar(struct promises *promises, const struct waiting_job *job, uint64_t cpus)
{
	return !promises->trusts_guesses &&
	       promises->now_seconds + job->limit_seconds + CLEAN_UP_SECONDS >
	               promises->due_seconds &&
	       !promises_have_cpus(promises, cpus) && !promises_find(promises, job);
}

bool promises_admit(struct promises *promises, const struct waiting_job *job,
                    const struct running_job *start)
{
	if (!promises->items || !promises->by_id.used_count) {
		promises->due_seconds = INFINITY;
		return true;
	}

	struct promise *own = promises_find(promises, job);

	if (own)
		unbook(promises, own);
	if (!promises_ignore(promises, start)) {
		const uint64_t cpus = cpus_of(start);

		change_loads(promises, start, load_plus);
		if (!make_way(promises, start, job) || !promises_have_cpus(promises, cpus)) {
			change_loads(promises, start, load_minus);
			if (own && !try_to_book(promises, own, true))
				forget(promises, own);
			return false;
		}
		promises->free_cpus -= cpus;
	}
	if (own)
		forget(promises, own);
	return true;
}
