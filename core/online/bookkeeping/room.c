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
	uint32_t own_room_units; /* for a job that is not like the rest of its kind */
	bool taking;             /* shares are appended to the pass's */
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
		    (!request->is_promised || job_jumps_ahead_of(reservation->job, request->job)))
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
		losses[i] = prospect_loss(&bounds->reservations[i]->prospect, node, load);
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
static struct share share_on(const struct pass *pass, const struct request *request, uint32_t node,
                             uint32_t units, uint32_t found_units)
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

static void search_node(struct search *search, uint32_t node)
{
	struct pass *pass = search->pass;
	struct kind *kind = search->request->kind;
	const bool spares_gpus = search->request->spares_gpus;
	const struct load load = pass->occupancy->loads[node];
	const uint32_t free_units = demand_units(
		&kind->demand, pass->occupancy, node,
		spares_gpus ? load_plus(load, ledger_gpu_reserve(pass->occupancy, node)) : load);
	const uint32_t units = at_most(free_units, search->wanted_units - search->found_units);
	const struct share share =
		share_on(pass, search->request, node, units, search->found_units);

	if (!free_units && kind->candidates && !spares_gpus)
		nodeset_remove(kind->candidates, node);
	if (!units || (search->bounds.count &&
	               !charge(&search->bounds, node, load_of_share(pass, search->request, share))))
		return;
	search->found_units += units;
	if (search->taking)
		pass->shares[pass->share_count++] = share;
}

static double fullness_of(const struct search *search, size_t node)
{
	const struct pass *pass = search->pass;

	return search->request->packs_by_time
	               ? pass->gpu_time.node_seconds[node]
	               : (double)pass->occupancy->loads[node].extras.gpu_parts;
}

/* Small jobs that go to the fullest of an offer's nodes with room leave other nodes' GPUs together.
 */
static void search_fullest_node(struct search *search, const struct offer *offer)
{
	struct pass *pass = search->pass;
	const struct occupancy *occupancy = pass->occupancy;
	const struct nodeset *in_tier = occupancy->tier_nodes[offer->tier];
	double most = 0;
	size_t fullest = 0;

	if (search->request->packs_by_time &&
	    !gpu_time_update(&pass->gpu_time, occupancy, pass->now_seconds)) {
		pass->out_of_memory = true;
		return;
	}
	for (size_t node = nodeset_next(in_tier, 0); node < in_tier->node_count;
	     node = nodeset_next(in_tier, node + 1)) {
		const struct load load = occupancy->loads[node];

		if (occupancy->nodes[node].class_index == offer->class_index &&
		    fullness_of(search, node) > most &&
		    demand_units(&search->request->kind->demand, occupancy, (uint32_t)node, load) >=
		            search->request->units) {
			most = fullness_of(search, node);
			fullest = node;
		}
	}
	if (most > 0)
		search_node(search, (uint32_t)fullest);
}

static void search_offer(struct search *search, const struct offer *offer)
{
	const struct occupancy *occupancy = search->pass->occupancy;
	const struct class_ledger *class = &occupancy->classes[offer->class_index];
	const uint64_t *in_tier = occupancy->tier_nodes[offer->tier]->words;
	const struct nodeset *candidates = search->request->kind->candidates;

	search->wanted_units =
		at_most((uint64_t)search->found_units + offer->units, search->request->units);
	if (search->taking && search->request->kind->has_gpus && !search->found_units &&
	    search->wanted_units == search->request->units &&
	    (offer->tier == TIER_ON_SHARED || offer->tier == TIER_AWAKE_SHARED))
		search_fullest_node(search, offer);
	for (size_t word = class->first_word; word < class->end_word; word++) {
		uint64_t nodes = in_tier[word] & class->members->words[word];

		if (candidates)
			nodes &= candidates->words[word];
		for (; nodes; nodes &= nodes - 1) {
			if (search->found_units == search->wanted_units)
				return;
			search_node(search, (uint32_t)(word * NODESET_WORD_BITS) +
			                            (uint32_t)__builtin_ctzll(nodes));
		}
	}
}

/* What the pass knows of the most room there can be for the job. */
static uint32_t *known_room(struct search *search)
{
	struct kind *kind = search->request->kind;

	if (search->request->is_promised || search->request->spares_gpus) {
		search->own_room_units = UINT32_MAX;
		return &search->own_room_units;
	}
	if (kind->reservation_count != search->pass->reservation_count) {
		kind->reservation_count = search->pass->reservation_count;
		for (size_t i = 1; i <= kind->reservation_count; i++)
			kind->room_units[i] = kind->room_units[0];
	}
	return &kind->room_units[search->bounds.count];
}

/* Returns whether the ledger's totals settle the matter, and cuts `cpus` to what is spare. */
static bool bound_by_totals(const struct search *search, uint64_t *cpus)
{
	bool settled = !search->request->kind->candidates && !search->request->spares_gpus;

	for (size_t i = 0; i < search->bounds.count; i++) {
		const struct reservation *reservation = search->bounds.reservations[i];

		if (reservation->prospect.loads)
			settled = false;
		else if (reservation_spare_units(reservation) < *cpus)
			*cpus = reservation_spare_units(reservation);
	}
	return settled;
}

static uint32_t least_cpus_of(const struct request *request)
{
	if (request->job->footprints)
		return 1;
	return request->job->shape.cpus ? request->job->shape.cpus : request->units;
}

bool pass_find_offers(struct pass *pass, const struct request *request)
{
	const struct occupancy *occupancy = pass->occupancy;
	const uint32_t least_cpus = least_cpus_of(request);
	uint64_t cpus = occupancy->free_cpus, total_units = 0;
	struct search search; /* too large to clear for each job */

	if (cpus < least_cpus)
		return false;
	search.pass = pass;
	search.request = request;
	search.taking = false;
	find_bounds(&search);

	const bool settled = bound_by_totals(&search, &cpus);
	uint32_t *room_units = known_room(&search);

	if (cpus < least_cpus || *room_units < request->units)
		return false;
	pass->offer_count = 0;
	pass->offers_are_ranked = false;
	for (uint32_t i = 0; i < occupancy->cluster.class_count; i++) {
		for (enum tier tier = 0; tier < TIER_COUNT; tier++) {
			const uint64_t free_cpus = occupancy->classes[i].free_cpus[tier];
			struct offer *offer = &pass->offers[pass->offer_count];

			if (!free_cpus)
				continue;
			offer->class_index = i;
			offer->tier = tier;
			offer->units =
				settled ? at_most(free_cpus, request->units) : request->units;
			if (!settled) {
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
	*room_units = (uint32_t)total_units;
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

/* Starts the job on the shares from `first` on, the last of the pass's. */
static bool commit(struct pass *pass, const struct request *request, size_t first)
{
	const struct waiting_job *job = request->job;
	struct running_job running = {
		.shares = &pass->shares[first],
		.share_count = pass->share_count - first,
		.extras = job->extras,
		.start_seconds = pass->now_seconds,
		.limit_end_seconds = pass->now_seconds + job->limit_seconds,
	};

	if (job->footprints) {
		running.share_extras = pass->share_extras;
		for (size_t i = 0; i < running.share_count; i++)
			pass->share_extras[i] =
				load_of_share(pass, request, running.shares[i]).extras;
	}
	running.expected_end_seconds =
		pass->now_seconds + job->work_seconds / shares_speed(&pass->occupancy->cluster,
	                                                             running.shares,
	                                                             running.share_count);
	pass->kept_promise = !promises_admit(&pass->promises, job, &running);
	if (!pass->kept_promise && ledger_push(pass->occupancy, &running) != OUTCOME_OK)
		pass->out_of_memory = true;
	if (pass->kept_promise || pass->out_of_memory) {
		pass->share_count = first;
		return false;
	}
	pass->started[pass->started_count++] = (size_t)(job - pass->queue);
	*request->verdict = (struct verdict){
		.kind = VERDICT_START,
		.share_count = running.share_count,
		.pinned = true,
		.start_seconds = pass->now_seconds,
	};
	return true;
}

static bool make_room_for_shares(struct pass *pass, size_t count)
{
	if (!GROW(pass->shares, pass->share_capacity, pass->share_count + count) ||
	    !GROW(pass->share_extras, pass->share_extras_capacity, count))
		pass->out_of_memory = true;
	return !pass->out_of_memory;
}

bool pass_start(struct pass *pass, const struct request *request)
{
	const size_t first = pass->share_count;
	struct search search;

	pass->kept_promise = false;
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
		*known_room(&search) = request->units - 1;
		pass->share_count = first;
		return false;
	}
	if (!commit(pass, request, first))
		return false;
	for (size_t i = 0; i < search.bounds.count; i++) {
		for (size_t at = first; at < pass->share_count; at++)
			prospect_add_load(&search.bounds.reservations[i]->prospect,
			                  pass->shares[at].node,
			                  load_of_share(pass, request, pass->shares[at]));
	}
	return true;
}

bool pass_start_on(struct pass *pass, const struct request *request, const struct node_units *nodes,
                   size_t count)
{
	const size_t first = pass->share_count;
	uint32_t found_units = 0;

	pass->kept_promise = false;
	for (size_t i = 0; i < count; i++) {
		if (demand_units(&request->kind->demand, pass->occupancy, nodes[i].node,
		                 pass->occupancy->loads[nodes[i].node]) < nodes[i].units)
			return false;
	}
	if (!make_room_for_shares(pass, count))
		return false;
	for (size_t i = 0; i < count; found_units += nodes[i++].units)
		pass->shares[pass->share_count++] =
			share_on(pass, request, nodes[i].node, nodes[i].units, found_units);
	return commit(pass, request, first);
}
