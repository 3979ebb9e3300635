/* room.c - the part of a pass that looks at nodes: finding offers of room, and taking it */

#include <math.h>

#include "core/array.h"
#include "core/online/bookkeeping/pass.h"

/* The reservations that bind one job, and what each can still spare for it. */
struct bounds {
	struct reservation *reservations[PASS_MOST_RESERVATIONS];
	uint64_t spare_units[PASS_MOST_RESERVATIONS];
	size_t count;
};

/* A search of the offers' nodes for one job. */
struct search {
	struct pass *pass;
	const struct request *request;
	struct bounds bounds;
	uint32_t found_units, wanted_units;
	bool taking; /* shares are appended to the pass's */
};

static uint32_t at_most(uint64_t amount, uint32_t most)
{
	return amount < most ? (uint32_t)amount : most;
}

static void find_bounds(struct search *search)
{
	struct pass *pass = search->pass;
	const struct request *request = search->request;

	search->bounds.count = 0;
	for (size_t i = 0; i < pass->reservation_count; i++) {
		struct reservation *reservation = &pass->reservations[i];

		if (reservation_binds(reservation, pass->now_seconds + request->limit_seconds) &&
		    !(request->ignores_holds && reservation->is_kept_out))
			search->bounds.reservations[search->bounds.count++] = reservation;
	}
}

static void restart(struct search *search)
{
	struct bounds *bounds = &search->bounds;

	search->found_units = 0;
	for (size_t i = 0; i < bounds->count; i++)
		bounds->spare_units[i] = reservation_spare_units(bounds->reservations[i]);
}

/* Charges a share to the reservations, if every one of them can spare it. */
static bool charge(struct bounds *bounds, uint32_t node, struct load load)
{
	uint32_t losses[PASS_MOST_RESERVATIONS];

	for (size_t i = 0; i < bounds->count; i++) {
		losses[i] = reservation_loss(bounds->reservations[i], node, load);
		if (losses[i] > bounds->spare_units[i])
			return false;
	}
	for (size_t i = 0; i < bounds->count; i++)
		bounds->spare_units[i] -= losses[i];
	return true;
}

/* The share that gives a job `units` more, once it has `found_units`. CPUs that do not divide
 * evenly over a job's nodes go to its first nodes.
 */
static inline struct share share_on(const struct pass *pass, const struct request *request,
                                    uint32_t node, uint32_t units, uint32_t found_units)
{
	const struct cluster *cluster = &pass->occupancy->cluster;
	const struct waiting_job *job = request->job;
	const struct shape shape = job->shape;
	struct share share = { node, units, at_most(job->extras.per_node.gpu_parts, UINT32_MAX) };

	if (job->footprints) {
		const struct footprint *footprint =
			&job->footprints[cluster->nodes[node].class_index];

		share.cpus = footprint->cpus;
		share.gpu_parts = at_most(footprint->extras.gpu_parts, UINT32_MAX);
	} else if (!shape.cpus) {
		share.cpus = cluster_class_of(cluster, node)->cpus;
	} else if (shape.nodes) {
		share.cpus = shape.cpus / shape.nodes + (found_units < shape.cpus % shape.nodes);
	}
	return share;
}

static struct load load_of_share(const struct pass *pass, const struct request *request,
                                 struct share share)
{
	return demand_load(&request->kind->demand, pass->occupancy->nodes[share.node].class_index,
	                   share.cpus);
}

/* When the job would give back any room that it borrowed. */
static double loan_end_seconds(const struct pass *pass, const struct request *request)
{
	return request->never_borrows ? INFINITY : pass->now_seconds + request->limit_seconds;
}

/* What a job finds on a node: the running jobs, and the held ones whose room it cannot borrow. */
static inline struct load load_seen(const struct pass *pass, const struct request *request,
                                    uint32_t node)
{
	const struct load load = pass->occupancy->loads[node];

	if (request->ignores_holds)
		return load;
	return load_plus(load,
	                 promises_load(&pass->promises, node, loan_end_seconds(pass, request)));
}

static void search_node(struct search *search, uint32_t node)
{
	struct pass *pass = search->pass;
	const struct request *request = search->request;
	struct kind *kind = request->kind;
	struct load load = load_seen(pass, request, node);

	if (request->spares_gpus)
		load = load_plus(load, ledger_gpu_reserve(pass->occupancy, node));

	const uint32_t free_units =
		kind->candidates
			? demand_units(&kind->demand, pass->occupancy, node, load)
			: (uint32_t)left_of(cluster_class_of(&pass->occupancy->cluster, node)->cpus,
	                                    load.cpus);
	const uint32_t units = at_most(free_units, search->wanted_units - search->found_units);

	if (!free_units && kind->candidates && load.cpus == pass->occupancy->loads[node].cpus)
		nodeset_remove(kind->candidates, node);
	if (!units)
		return;

	const struct share share = share_on(pass, request, node, units, search->found_units);

	if (search->bounds.count &&
	    !charge(&search->bounds, node, load_of_share(pass, request, share)))
		return;
	search->found_units += units;
	if (search->taking)
		pass->shares[pass->share_count++] = share;
}

/* Small jobs that go to the node with most GPUs in use leave other nodes' GPUs together. */
static void search_fullest_node(struct search *search, const struct offer *offer)
{
	const struct pass *pass = search->pass;
	const struct request *request = search->request;
	const struct occupancy *occupancy = pass->occupancy;
	const struct nodeset *in_tier = occupancy->tier_nodes[offer->tier];
	uint64_t most_parts = 0;
	uint32_t fullest = 0;

	for (uint32_t node = (uint32_t)nodeset_next(in_tier, 0); node < in_tier->node_count;
	     node = (uint32_t)nodeset_next(in_tier, node + 1)) {
		const uint64_t parts = occupancy->loads[node].extras.gpu_parts;

		if (occupancy->nodes[node].class_index == offer->class_index &&
		    parts > most_parts &&
		    demand_units(&request->kind->demand, occupancy, node,
		                 load_seen(pass, request, node)) >= request->units) {
			most_parts = parts;
			fullest = node;
		}
	}
	if (most_parts)
		search_node(search, fullest);
}

static void search_offer(struct search *search, const struct offer *offer)
{
	const struct occupancy *occupancy = search->pass->occupancy;
	const struct class_ledger *class = &occupancy->classes[offer->class_index];
	const uint64_t *in_tier = occupancy->tier_nodes[offer->tier]->words;
	const struct request *request = search->request;
	const struct nodeset *candidates = request->kind->candidates;

	search->wanted_units =
		at_most((uint64_t)search->found_units + offer->units, request->units);
	if (search->taking && request->job->asks_for_gpus && !request->only &&
	    !search->found_units && search->wanted_units == request->units &&
	    tier_is_shared(offer->tier))
		search_fullest_node(search, offer);
	for (size_t word = class->first_word; word < class->end_word; word++) {
		uint64_t nodes = in_tier[word] & class->members->words[word];

		if (candidates)
			nodes &= candidates->words[word];
		if (request->only)
			nodes &= request->only->words[word];
		if (nodes && !request->ignores_holds)
			nodes &= ~promises_closed_nodes(&search->pass->promises, word,
			                                loan_end_seconds(search->pass, request));
		for (; nodes; nodes &= nodes - 1) {
			if (search->found_units == search->wanted_units)
				return;
			search_node(search, (uint32_t)(word * NODESET_WORD_BITS) +
			                            (uint32_t)__builtin_ctzll(nodes));
		}
	}
}

/* What earlier searches tell of this one; NULL for a job that is not like the rest of its kind. */
static struct shortage *known_shortage(const struct search *search)
{
	const struct request *request = search->request;
	struct kind *kind = request->kind;

	if (request->classes || request->only || request->spares_gpus || request->never_borrows)
		return NULL;
	if (request->ignores_holds)
		return &kind->bare_shortage;
	if (kind->reservation_count != search->pass->reservation_count) {
		kind->reservation_count = search->pass->reservation_count;
		for (size_t i = 1; i <= kind->reservation_count; i++)
			kind->shortages[i] = kind->shortages[0];
	}
	return &kind->shortages[search->bounds.count];
}

/* Under the same reservations, all jobs that are too long to borrow have the same room. */
static void note_shortage(const struct search *search, uint32_t most_units)
{
	struct shortage *shortage = known_shortage(search);

	if (shortage)
		*shortage = (struct shortage){
			most_units, lesser(search->request->limit_seconds,
			                   promises_too_long_seconds(&search->pass->promises))
		};
}

/* Returns whether the ledger's totals settle the matter, and cuts `cpus` to what is spare. */
static bool bound_by_totals(const struct search *search, uint64_t *cpus)
{
	bool settled = !search->request->kind->candidates && !search->request->spares_gpus;

	for (size_t i = 0; i < search->bounds.count; i++) {
		const struct reservation *reservation = search->bounds.reservations[i];

		if (reservation->loads)
			settled = false;
		else if (reservation_spare_units(reservation) < *cpus)
			*cpus = reservation_spare_units(reservation);
	}
	return settled;
}

static uint64_t withheld_cpus(struct pass *pass, const struct request *request,
                              const struct offer *offer)
{
	if (request->ignores_holds || !promises_has_class(&pass->promises, offer->class_index))
		return 0;
	return promises_withheld_cpus(&pass->promises, offer->class_index, offer->tier,
	                              loan_end_seconds(pass, request));
}

bool pass_find_offers(struct pass *pass, const struct request *request)
{
	const struct occupancy *occupancy = pass->occupancy;
	const uint32_t least_cpus = job_least_cpus(request->job);
	uint64_t cpus = occupancy->free_cpus, total_units = 0;
	struct search search; /* too large to clear for each job */

	if (cpus < least_cpus)
		return false;
	search.pass = pass;
	search.request = request;
	search.taking = false;
	find_bounds(&search);

	const bool settled = bound_by_totals(&search, &cpus);
	const struct shortage *shortage = known_shortage(&search);

	if (cpus < least_cpus || (shortage && shortage->most_units < request->units &&
	                          shortage->limit_seconds <= request->limit_seconds))
		return false;
	pass->offer_count = 0;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		uint64_t unseen_cpus = occupancy->classes[i].all_free_cpus;

		for (enum tier tier = 0; unseen_cpus; tier++) {
			const uint64_t free_cpus = occupancy->classes[i].free_cpus[tier];
			struct offer *offer = &pass->offers[pass->offer_count];

			unseen_cpus -= free_cpus;
			if (!free_cpus || !request_accepts(request, i, tier))
				continue;
			offer->class_index = i;
			offer->tier = tier;
			offer->units = request->units;
			if (settled) {
				offer->units =
					at_most(free_cpus - withheld_cpus(pass, request, offer),
				                request->units);
			} else {
				restart(&search);
				search_offer(&search, offer);
				offer->units = search.found_units;
			}
			pass->offer_count += offer->units > 0;
			total_units += offer->units;
		}
	}
	if (total_units >= request->units)
		return true;
	note_shortage(&search, (uint32_t)total_units);
	return false;
}

void offers_sort(struct offer *offers, size_t count)
{
	for (size_t i = 1; i < count; i++) {
		if (offers[i - 1].rank <= offers[i].rank)
			continue;

		const struct offer offer = offers[i];
		size_t at = i;

		for (; at > 0 && offers[at - 1].rank > offer.rank; at--)
			offers[at] = offers[at - 1];
		offers[at] = offer;
	}
}

static bool make_room_for_shares(struct pass *pass, size_t count)
{
	if (!GROW(pass->shares, pass->share_capacity, pass->share_count + count) ||
	    !GROW(pass->share_extras, pass->share_extras_capacity, count))
		pass->out_of_memory = true;
	return !pass->out_of_memory;
}

/* The job as it would run on the shares from `first` on, the last of the pass's. */
static struct running_job as_running(struct pass *pass, const struct request *request, size_t first)
{
	const struct waiting_job *job = request->job;
	const struct share *shares = &pass->shares[first];
	const size_t count = pass->share_count - first;
	const double speed =
		shares_speed(&pass->occupancy->cluster, shares, count, job->asks_for_gpus);

	for (size_t i = 0; job->footprints && i < count; i++)
		pass->share_extras[i] = load_of_share(pass, request, shares[i]).extras;
	return (struct running_job){
		.shares = shares,
		.share_count = count,
		.extras = job->extras,
		.share_extras = job->footprints ? pass->share_extras : NULL,
		.start_seconds = pass->now_seconds,
		.expected_end_seconds = pass->now_seconds + job->work_seconds / speed,
		.limit_end_seconds = pass->now_seconds + job->limit_seconds,
		.asks_for_gpus = job->asks_for_gpus,
	};
}

static double joules_of(const struct pass *pass, const struct waiting_job *job,
                        const struct running_job *running)
{
	return shares_joules(pass->occupancy, running->shares, running->share_count,
	                     job->work_seconds, job->asks_for_gpus);
}

/* The job's shares are the last of the pass's. Any promise that it has must be counted out. */
static bool commit(struct pass *pass, const struct waiting_job *job,
                   const struct running_job *running)
{
	const size_t index = (size_t)(job - pass->queue);
	const struct promise *promise = promises_find(&pass->promises, job);
	struct verdict verdict = { .kind = VERDICT_START,
		                   .share_count = running->share_count,
		                   .start_seconds = pass->now_seconds };

	if (promise) {
		verdict.room = promise->room.job.shares;
		verdict.room_count = promise->room.job.share_count;
		verdict.saved_joules =
			promise_joules(promise, pass->occupancy) - joules_of(pass, job, running);
	}
	if (ledger_push(pass->occupancy, running) != OUTCOME_OK) {
		pass->out_of_memory = true;
		pass->share_count -= running->share_count;
		return false;
	}
	pass->started[pass->started_count++] = index;
	pass->verdicts[index] = verdict;

	const struct allocation *allocation =
		&pass->occupancy->allocations[pass->occupancy->allocation_count - 1];

	for (size_t i = 0; i < pass->reservation_count; i++) {
		if (reservation_binds(&pass->reservations[i], running->limit_end_seconds))
			reservation_count_job(&pass->reservations[i], allocation, true);
	}
	return true;
}

/* Appends shares from the offers to the pass's, and describes the job on them. */
static bool take_offers(struct pass *pass, const struct request *request,
                        struct running_job *running)
{
	const size_t first = pass->share_count;
	struct search search;

	if (!make_room_for_shares(pass, at_most(pass->occupancy->usable_count, request->units)))
		return false;
	search.pass = pass;
	search.request = request;
	search.taking = true;
	find_bounds(&search);
	restart(&search);
	for (size_t i = 0; i < pass->offer_count && search.found_units < request->units; i++)
		search_offer(&search, &pass->offers[i]);
	if (search.found_units < request->units) {
		note_shortage(&search, request->units - 1);
		pass->share_count = first;
		return false;
	}
	*running = as_running(pass, request, first);
	return true;
}

bool pass_start(struct pass *pass, const struct request *request)
{
	const struct promise *promise = promises_find(&pass->promises, request->job);
	struct running_job running;

	if (!take_offers(pass, request, &running))
		return false;
	if (promise && clearly_below(promise_joules(promise, pass->occupancy),
	                             joules_of(pass, request->job, &running))) {
		pass->share_count -= running.share_count;
		return false;
	}
	return commit(pass, request->job, &running);
}

struct promise *pass_promise(struct pass *pass, const struct request *request)
{
	struct running_job running;

	if (!take_offers(pass, request, &running))
		return NULL;

	struct promise *promise =
		promises_make(&pass->promises, request->job, request->blocked_seconds, &running);

	pass->share_count -= running.share_count;
	pass->out_of_memory |= !promise;
	if (promise)
		pass_book(pass, promise, true);
	return promise;
}

bool pass_start_on(struct pass *pass, const struct request *request, uint32_t node)
{
	if (demand_units(&request->kind->demand, pass->occupancy, node,
	                 load_seen(pass, request, node)) < request->units ||
	    !make_room_for_shares(pass, 1))
		return false;
	pass->shares[pass->share_count++] = share_on(pass, request, node, request->units, 0);

	const struct running_job running = as_running(pass, request, pass->share_count - 1);

	return commit(pass, request->job, &running);
}

bool pass_start_promised(struct pass *pass, struct promise *promise)
{
	const struct running_job *room = &promise->room.job;

	if (promise_is_lent(promise, pass->occupancy) ||
	    !make_room_for_shares(pass, room->share_count))
		return false;
	for (size_t i = 0; i < room->share_count; i++)
		pass->shares[pass->share_count++] = room->shares[i];
	pass_book(pass, promise, false);
	return commit(pass, promise->job, room);
}
