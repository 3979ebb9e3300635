/* promises.c - keeping the held jobs' room from one call to the next */

#include "core/online/bookkeeping/promises.h"

#include "core/array.h"

/* A job that reaches its limit takes a while to be killed and cleaned up after. */
static const double CLEAN_UP_SECONDS = 120;

/* Room that is not back so long after the deadline is gone, and not just slow to come. */
static const double LOST_SECONDS = 900;

/* Room is lent up to a deadline, so a held job needs one even if its delay is unlimited. */
static const double LONGEST_HOLD_SECONDS = 7 * 24 * 3600;

static const uint64_t NOT_LISTED = UINT64_MAX;

static void hold_release(struct hold *hold)
{
	free(hold->open_classes);
	free(hold->awaited_classes);
	nodeset_destroy(hold->awaited);
}

static void promise_release(struct promise *promise)
{
	allocation_release(&promise->room);
	hold_release(&promise->hold);
}

void promises_release(struct promises *promises)
{
	for (size_t i = 0; i < promises->count; i++)
		promise_release(&promises->items[i]);
	idmap_release(&promises->by_id);
	idmap_release(&promises->forfeited);
	free(promises->items);
	free(promises->nodes);
	free(promises->words);
	nodeset_destroy(promises->booked);
	free(promises->classes);
	free(promises->lots);
}

static inline void set_booked(struct promises *promises, uint32_t node, struct booked_node booked)
{
	struct booked_word *word = &promises->words[node / NODESET_WORD_BITS];
	const uint64_t bit = UINT64_C(1) << node % NODESET_WORD_BITS;

	promises->nodes[node] = booked;
	(booked.load.cpus ? nodeset_add : nodeset_remove)(promises->booked, node);
	word->nodes &= ~bit;
	if (booked.load.cpus == cluster_class_of(&promises->occupancy->cluster, node)->cpus &&
	    (!word->nodes || word->due_seconds == booked.due_seconds))
		*word = (struct booked_word){ word->nodes | bit, booked.due_seconds };
}

void promises_book(struct promises *promises, struct promise *promise, bool is_booked)
{
	const struct running_job *room = &promise->room.job;

	promise->is_booked = is_booked;
	promises->last_due_seconds = greater(promises->last_due_seconds, promise->deadline_seconds);
	for (size_t i = 0; i < room->share_count; i++) {
		const struct share share = room->shares[i];
		struct booked_node node = promises->nodes[share.node];
		struct booked_class *class =
			&promises->classes[promises->occupancy->nodes[share.node].class_index];

		class->listed_at_cpus = NOT_LISTED;
		if (is_booked) {
			if (!node.load.cpus || promise->deadline_seconds < node.due_seconds)
				node.due_seconds = promise->deadline_seconds;
			node.load = load_plus(node.load, running_job_load(room, i));
			class->cpus += share.cpus;
		} else {
			node.load = load_minus(node.load, running_job_load(room, i));
			class->cpus -= share.cpus;
		}
		set_booked(promises, share.node, node);
	}
}

static bool is_back_in_time(double limit_end_seconds, double due_seconds)
{
	return limit_end_seconds + CLEAN_UP_SECONDS <= due_seconds;
}

struct load promises_load(const struct promises *promises, uint32_t node, double limit_end_seconds)
{
	if (!promises->count ||
	    is_back_in_time(limit_end_seconds, promises->nodes[node].due_seconds))
		return (struct load){ 0 };
	return promises->nodes[node].load;
}

uint64_t promises_closed_nodes(const struct promises *promises, size_t word,
                               double limit_end_seconds)
{
	if (!promises->count ||
	    is_back_in_time(limit_end_seconds, promises->words[word].due_seconds))
		return 0;
	return promises->words[word].nodes;
}

static void clear_lots(struct promises *promises)
{
	const struct occupancy *occupancy = promises->occupancy;
	struct lot *lots = promises->lots;

	for (size_t i = 0; i < occupancy->cluster.class_count; i++) {
		promises->classes[i].lots = lots;
		promises->classes[i].listed_at_cpus = NOT_LISTED;
		lots += occupancy->classes[i].usable_count;
	}
}

static inline void add_lot(struct booked_class *class, struct lot lot)
{
	struct lot *last = class->lot_count ? &class->lots[class->lot_count - 1] : NULL;

	class->free_cpus += lot.cpus;
	if (last && last->tier == lot.tier && last->due_seconds == lot.due_seconds)
		last->cpus += lot.cpus;
	else
		class->lots[class->lot_count++] = lot;
}

static void list_lots(struct promises *promises, uint32_t class_index, enum tier tier)
{
	const struct occupancy *occupancy = promises->occupancy;
	const struct class_ledger *ledger = &occupancy->classes[class_index];
	const uint64_t node_cpus = occupancy->cluster.classes[class_index].cpus;
	struct booked_class *class = &promises->classes[class_index];

	for (size_t word = ledger->first_word; word < ledger->end_word; word++) {
		const uint64_t nodes = promises->booked->words[word] &
		                       ledger->members->words[word] &
		                       occupancy->tier_nodes[tier]->words[word];
		const uint64_t whole =
			tier_is_shared(tier) ? 0 : nodes & promises->words[word].nodes;

		if (whole)
			add_lot(class,
			        (struct lot){ tier,
			                      node_cpus * (uint64_t)__builtin_popcountll(whole),
			                      promises->words[word].due_seconds });
		for (uint64_t rest = nodes & ~whole; rest; rest &= rest - 1) {
			const size_t node =
				word * NODESET_WORD_BITS + (size_t)__builtin_ctzll(rest);
			const struct booked_node *booked = &promises->nodes[node];
			const uint64_t free_cpus = node_cpus - occupancy->loads[node].cpus;

			add_lot(class, (struct lot){ tier, fewer(booked->load.cpus, free_cpus),
			                             booked->due_seconds });
		}
	}
}

/* Within a call jobs only start, so the lots stand while a class has as many busy CPUs. */
static const struct booked_class *listed_class(struct promises *promises, uint32_t class_index)
{
	const struct class_ledger *ledger = &promises->occupancy->classes[class_index];
	struct booked_class *class = &promises->classes[class_index];

	if (class->listed_at_cpus == ledger->load.cpus)
		return class;
	class->listed_at_cpus = ledger->load.cpus;
	class->lot_count = class->free_cpus = 0;
	for (enum tier tier = 0; class->cpus && tier < TIER_COUNT; tier++) {
		if (ledger->free_cpus[tier])
			list_lots(promises, class_index, tier);
	}
	return class;
}

uint64_t promises_withheld_cpus(struct promises *promises, uint32_t class_index, enum tier tier,
                                double limit_end_seconds)
{
	const struct booked_class *class = listed_class(promises, class_index);
	uint64_t cpus = 0;

	for (const struct lot *lot = class->lots; lot < class->lots + class->lot_count; lot++) {
		if (lot->tier == tier && !is_back_in_time(limit_end_seconds, lot->due_seconds))
			cpus += lot->cpus;
	}
	return cpus;
}

uint64_t promises_least_withheld_cpus(struct promises *promises, uint32_t class_index,
                                      double limit_end_seconds)
{
	if (is_back_in_time(limit_end_seconds, promises->last_due_seconds))
		return 0;
	return listed_class(promises, class_index)->free_cpus;
}

static bool room_suits(const struct promise *promise, const struct occupancy *occupancy,
                       const struct demand *demand)
{
	const struct running_job *room = &promise->room.job;

	for (size_t i = 0; i < room->share_count; i++) {
		const struct share share = room->shares[i];
		const struct footprint *footprint =
			demand->footprints
				? &demand->footprints[occupancy->nodes[share.node].class_index]
				: NULL;

		if (!demand_units(demand, occupancy, share.node, (struct load){ 0 }) ||
		    (footprint && (footprint->cpus != share.cpus ||
		                   footprint->extras.memory_mb > room->share_extras[i].memory_mb ||
		                   footprint->extras.gpu_parts > room->share_extras[i].gpu_parts)))
			return false;
	}
	return true;
}

/* Whether the nodes that a job waits for could still hold it, were they empty. */
static bool may_come(const struct promise *promise, const struct occupancy *occupancy,
                     const struct demand *demand)
{
	const uint32_t wanted_units = units_needed(promise->shape);
	uint64_t units = 0;

	for (uint32_t i = 0; units < wanted_units && i < occupancy->cluster.class_count; i++) {
		if (promise->hold.awaited_classes[i])
			units += ledger_count_nodes(occupancy, i, demand->allowed) *
			         demand_footprint(demand, &occupancy->cluster, i, wanted_units)
			                 .units;
	}
	return units >= wanted_units;
}

/* The job may have been changed, or a node lost. Returns whether the promise still stands. */
static bool renew(struct promise *promise, const struct occupancy *occupancy, double now_seconds)
{
	const struct waiting_job *job = promise->job;
	struct running_job *room = &promise->room.job;

	if (!job || promise->is_withdrawn || job->shape.cpus != promise->shape.cpus ||
	    job->shape.nodes != promise->shape.nodes ||
	    !extras_request_equal(&job->extras, &room->extras) ||
	    !job->footprints != !room->share_extras ||
	    (now_seconds >= promise->promised_seconds + LOST_SECONDS &&
	     promise_is_lent(promise, occupancy)))
		return false;

	const struct demand demand = demand_of(occupancy, job);

	if (!demand_is_pooled(&demand, occupancy)) {
		if (!room_suits(promise, occupancy, &demand))
			return false;
		if (promise->hold.awaited && !may_come(promise, occupancy, &demand))
			promise->hold.end_seconds = 0;
	}
	promise->deadline_seconds = lesser(job_deadline_seconds(job, promise->blocked_seconds),
	                                   promise->promised_seconds);
	room->expected_end_seconds += now_seconds - room->start_seconds;
	room->start_seconds = now_seconds;
	room->limit_end_seconds = now_seconds + job->limit_seconds;
	return true;
}

static void find_jobs(struct promises *promises, const struct waiting_job *queue, size_t job_count)
{
	size_t unseen_count = promises->count;

	for (size_t i = 0; unseen_count && i < job_count; i++) {
		struct promise *promise = promises_find(promises, &queue[i]);

		if (promise) {
			promise->job = &queue[i];
			unseen_count--;
		}
	}
}

/* Counts a promise out, with the deadline that it may have set on its nodes. */
static void withdraw(struct promises *promises, struct promise *promise)
{
	const struct running_job *room = &promise->room.job;

	if (promise->is_booked)
		promises_book(promises, promise, false);
	for (const struct share *share = room->shares; share < room->shares + room->share_count;
	     share++)
		set_booked(promises, share->node,
		           (struct booked_node){ promises->nodes[share->node].load, INFINITY });
}

static void book_deadline(struct promises *promises, const struct promise *promise)
{
	const struct running_job *room = &promise->room.job;

	promises->last_due_seconds = greater(promises->last_due_seconds, promise->deadline_seconds);
	for (size_t i = 0; i < room->share_count; i++) {
		const struct booked_node *node = &promises->nodes[room->shares[i].node];

		if (promise->deadline_seconds < node->due_seconds)
			set_booked(promises, room->shares[i].node,
			           (struct booked_node){ node->load, promise->deadline_seconds });
	}
}

/* Drops the promises that have no job, and books the rest and their deadlines. */
static void book_anew(struct promises *promises)
{
	size_t kept_count = 0;

	promises->last_due_seconds = 0;
	promises->id_bound = 0;
	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];

		if (!promise->job) {
			idmap_remove(&promises->by_id, promise->id);
			promise_release(promise);
			continue;
		}
		if (promise->is_booked)
			book_deadline(promises, promise);
		else
			promises_book(promises, promise, true);
		if (promise->id > promises->id_bound)
			promises->id_bound = promise->id;
		if (kept_count < i) {
			promises->items[kept_count] = *promise;
			(void)idmap_put(&promises->by_id, promise->id, kept_count);
		}
		kept_count++;
	}
	promises->count = kept_count;
}

/* A job goes on being first only if a node has failed, or the caller has withdrawn the room. */
static void drop(struct promises *promises, struct promise *promise)
{
	const struct running_job *room = &promise->room.job;
	bool forfeits = promise->job && !promise->is_withdrawn;

	for (size_t i = 0; forfeits && i < room->share_count; i++)
		forfeits = nodeset_has(promises->occupancy->usable, room->shares[i].node);
	if (forfeits)
		(void)idmap_put(&promises->forfeited, promise->id, 0);
	promise->job = NULL;
}

bool promises_is_forfeited(const struct promises *promises, const struct waiting_job *job)
{
	return idmap_get(&promises->forfeited, job->id) != IDMAP_NONE;
}

void promises_review(struct promises *promises, const struct occupancy *occupancy,
                     const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	bool has_changed = false;

	promises->occupancy = occupancy;
	promises->now_seconds = now_seconds;
	idmap_release(&promises->forfeited);
	if (!promises->count)
		return;
	clear_lots(promises);
	for (size_t i = 0; i < promises->count; i++)
		promises->items[i].job = NULL;
	find_jobs(promises, queue, job_count);
	for (size_t i = 0; i < promises->count; i++) {
		struct promise *promise = &promises->items[i];
		const double deadline_seconds = promise->deadline_seconds;

		/* Its job was to start, but the caller may have failed to start it. */
		if (!promise->is_booked)
			promise->hold.end_seconds = 0;
		if (!renew(promise, occupancy, now_seconds))
			drop(promises, promise);
		if (!promise->job || !promise->is_booked ||
		    promise->deadline_seconds != deadline_seconds) {
			withdraw(promises, promise);
			has_changed = true;
		}
	}
	if (has_changed)
		book_anew(promises);
}

static bool make_room_for_promise(struct promises *promises)
{
	const struct cluster *cluster = &promises->occupancy->cluster;

	if (!promises->nodes)
		promises->nodes = calloc(cluster->node_count, sizeof(*promises->nodes));
	if (!promises->words)
		promises->words = calloc(cluster->node_count / NODESET_WORD_BITS + 1,
		                         sizeof(*promises->words));
	if (!promises->booked)
		promises->booked = nodeset_create(cluster->node_count);
	if (!promises->classes)
		promises->classes = calloc(cluster->class_count, sizeof(*promises->classes));
	if (!promises->lots)
		promises->lots = calloc(cluster->node_count, sizeof(*promises->lots));
	return promises->nodes && promises->words && promises->booked && promises->classes &&
	       promises->lots && GROW(promises->items, promises->capacity, promises->count);
}

struct promise *promises_make(struct promises *promises, const struct waiting_job *job,
                              double blocked_seconds, const struct running_job *running)
{
	const double deadline_seconds = lesser(job_deadline_seconds(job, blocked_seconds),
	                                       promises->now_seconds + LONGEST_HOLD_SECONDS);
	struct promise promise = { .id = job->id,
		                   .job = job,
		                   .shape = job->shape,
		                   .blocked_seconds = blocked_seconds,
		                   .deadline_seconds = deadline_seconds,
		                   .promised_seconds = deadline_seconds };

	if (!make_room_for_promise(promises) ||
	    allocation_init(&promise.room, running) != OUTCOME_OK)
		return NULL;
	if (idmap_put(&promises->by_id, job->id, promises->count) != OUTCOME_OK) {
		promise_release(&promise);
		return NULL;
	}
	if (!promises->count)
		clear_lots(promises);
	if (!promises->count || job->id > promises->id_bound)
		promises->id_bound = job->id;
	promises->items[promises->count] = promise;
	return &promises->items[promises->count++];
}

double promise_review_seconds(const struct promise *promise, double now_seconds)
{
	if (now_seconds < promise->deadline_seconds)
		return promise->deadline_seconds;
	return greater(promise->promised_seconds + LOST_SECONDS, now_seconds + 1);
}

bool promise_is_lent(const struct promise *promise, const struct occupancy *occupancy)
{
	const struct running_job *room = &promise->room.job;

	for (size_t i = 0; i < room->share_count; i++) {
		const uint32_t node = room->shares[i].node;

		if (!occupancy->loads[node].cpus)
			continue;

		const struct load load =
			load_plus(occupancy->loads[node], running_job_load(room, i));

		if (load.cpus > cluster_class_of(&occupancy->cluster, node)->cpus ||
		    load.extras.memory_mb > occupancy->capacities[node].memory_mb ||
		    load.extras.gpu_parts > occupancy->capacities[node].gpu_parts)
			return true;
	}
	return false;
}

bool promise_overlaps(const struct promise *promise, const struct nodeset *nodes)
{
	for (size_t i = 0; i < promise->room.job.share_count; i++) {
		if (nodeset_has(nodes, promise->room.job.shares[i].node))
			return true;
	}
	return false;
}

double promise_joules(const struct promise *promise, const struct occupancy *occupancy)
{
	const struct running_job *room = &promise->room.job;

	return shares_joules(occupancy, room->shares, room->share_count, promise->job->work_seconds,
	                     room->asks_for_gpus);
}
