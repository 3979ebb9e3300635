/* pass.c - the bookkeeping of a pass: its verdicts, its kinds of job and its reservations */

#include "core/online/bookkeeping/pass.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

void pass_release(struct pass *pass)
{
	free(pass->verdicts);
	free(pass->offers);
	free(pass->shares);
	free(pass->share_extras);
	free(pass->started);
	for (size_t i = 0; i < pass->made_kind_count; i++)
		free(pass->kinds[i]);
	free(pass->kinds);
	free(pass->open_classes);
	free(pass->cheap_classes);
	free(pass->class_joules);
	promises_release(&pass->promises);
}

enum outcome pass_begin(struct pass *pass, struct occupancy *occupancy,
                        const struct waiting_job *queue, size_t job_count, double now_seconds)
{
	const size_t class_count = occupancy->cluster.class_count;

	if (!GROW(pass->verdicts, pass->verdict_capacity, job_count) ||
	    !GROW(pass->started, pass->started_capacity, job_count) ||
	    !GROW(pass->offers, pass->offer_capacity, class_count * TIER_COUNT) ||
	    !GROW(pass->open_classes, pass->class_capacity, class_count) ||
	    !GROW(pass->cheap_classes, pass->cheap_capacity, class_count) ||
	    !GROW(pass->class_joules, pass->joules_capacity, class_count))
		return OUTCOME_NO_MEMORY;
	pass->occupancy = occupancy;
	pass->queue = queue;
	pass->job_count = job_count;
	pass->now_seconds = now_seconds;
	pass->out_of_memory = false;
	pass->share_count = pass->started_count = 0;
	for (size_t i = 0; i < job_count; i++)
		pass->verdicts[i] =
			(struct verdict){ .kind = VERDICT_BLOCKED, .start_seconds = INFINITY };
	promises_review(&pass->promises, occupancy, queue, job_count, now_seconds);
	return OUTCOME_OK;
}

void pass_rewind(struct pass *pass)
{
	while (pass->reservation_count)
		reservation_release(&pass->reservations[--pass->reservation_count]);
	while (pass->kind_count) {
		struct kind *kind = pass->kinds[--pass->kind_count];

		nodeset_destroy(kind->candidates);
		free(kind->class_units);
	}
	idmap_release(&pass->kind_by_hash);
}

enum outcome pass_end(struct pass *pass)
{
	const struct share *shares = pass->shares;

	for (size_t i = 0; i < pass->started_count; i++) {
		struct verdict *verdict = &pass->verdicts[pass->started[i]];

		verdict->shares = shares;
		shares += verdict->share_count;
		ledger_pop(pass->occupancy);
	}
	pass_rewind(pass);
	return pass->out_of_memory ? OUTCOME_NO_MEMORY : OUTCOME_OK;
}

static uint64_t hash_of(const struct demand *demand)
{
	uint64_t hash = idmap_mix(0, (uintptr_t)demand->allowed);

	hash = idmap_mix(hash, (uintptr_t)demand->footprints);
	hash = idmap_mix(hash, demand->node_cpus);
	hash = idmap_mix(hash, demand->extras.per_node.memory_mb);
	hash = idmap_mix(hash, demand->extras.per_node.gpu_parts);
	return idmap_mix(hash, demand->extras.memory_mb_per_cpu);
}

static bool make_room_for_kind(struct pass *pass)
{
	if (pass->kind_count < pass->made_kind_count)
		return true;
	if (!GROW(pass->kinds, pass->kind_capacity, pass->kind_count))
		return false;

	struct kind *kind =
		malloc(sizeof(*kind) + (PASS_MOST_RESERVATIONS + 1) * sizeof(*kind->shortages));

	if (kind)
		pass->kinds[pass->made_kind_count++] = kind;
	return kind != NULL;
}

static struct kind *add_kind(struct pass *pass, const struct demand *demand)
{
	const struct occupancy *occupancy = pass->occupancy;

	if (!make_room_for_kind(pass))
		return NULL;

	struct kind *kind = pass->kinds[pass->kind_count];

	*kind = (struct kind){ .demand = *demand, .index = pass->kind_count };
	kind->bare_shortage = kind->shortages[0] = (struct shortage){ .most_units = UINT32_MAX };
	pass->kind_count++;
	if (demand_is_pooled(demand, occupancy)) {
		kind->capacity_units = occupancy->usable_cpus;
		kind->uncounted_node = occupancy->cluster.node_count;
		return kind;
	}
	kind->candidates = nodeset_copy(demand->allowed ? demand->allowed : occupancy->usable);
	return kind->candidates ? kind : NULL;
}

/* Many queues have one kind only, so the first is tried before any hashing. */
static struct kind *kind_of(struct pass *pass, const struct demand *demand)
{
	if (!pass->kind_count)
		return add_kind(pass, demand);
	if (demand_equal(&pass->kinds[0]->demand, demand))
		return pass->kinds[0];

	const uint64_t hash = hash_of(demand);
	const size_t index = idmap_get(&pass->kind_by_hash, hash);

	if (index != IDMAP_NONE && demand_equal(&pass->kinds[index]->demand, demand))
		return pass->kinds[index];
	if (idmap_put(&pass->kind_by_hash, hash, pass->kind_count) != OUTCOME_OK)
		return NULL;
	return add_kind(pass, demand);
}

static bool fits_empty_cluster(const struct occupancy *occupancy, struct kind *kind, uint32_t units)
{
	const struct nodeset *nodes =
		kind->demand.allowed ? kind->demand.allowed : occupancy->usable;

	while (kind->capacity_units < units) {
		const size_t node = nodeset_next(nodes, kind->uncounted_node);

		if (node >= occupancy->cluster.node_count)
			return false;
		kind->capacity_units +=
			demand_units(&kind->demand, occupancy, (uint32_t)node, (struct load){ 0 });
		kind->uncounted_node = node + 1;
	}
	return true;
}

bool pass_request(struct pass *pass, size_t index, double blocked_seconds, struct request *request)
{
	const struct waiting_job *job = &pass->queue[index];
	const struct demand demand = demand_of(pass->occupancy, job);
	struct kind *kind = pass->out_of_memory ? NULL : kind_of(pass, &demand);

	if (!kind) {
		pass->out_of_memory = true;
		return false;
	}
	*request = (struct request){ .job = job,
		                     .verdict = &pass->verdicts[index],
		                     .kind = kind,
		                     .units = units_needed(job->shape),
		                     .blocked_seconds = blocked_seconds,
		                     .deadline_seconds = job_deadline_seconds(job, blocked_seconds),
		                     .limit_seconds = job->limit_seconds };
	if (fits_empty_cluster(pass->occupancy, kind, request->units))
		return true;
	request->verdict->kind = VERDICT_UNFIT;
	return false;
}

const uint64_t *pass_class_units(struct pass *pass, const struct request *request)
{
	const struct occupancy *occupancy = pass->occupancy;
	const struct cluster *cluster = &occupancy->cluster;
	struct kind *kind = request->kind;

	if (kind->class_units)
		return kind->class_units;
	kind->class_units = calloc(cluster->class_count, sizeof(*kind->class_units));
	if (!kind->class_units) {
		pass->out_of_memory = true;
	} else if (kind->candidates) {
		for (uint32_t node = 0; node < cluster->node_count; node++)
			kind->class_units[cluster->nodes[node].class_index] +=
				demand_units(&kind->demand, occupancy, node, (struct load){ 0 });
	} else {
		for (size_t i = 0; i < cluster->class_count; i++)
			kind->class_units[i] =
				occupancy->classes[i].usable_count * cluster->classes[i].cpus;
	}
	return kind->class_units;
}

void pass_book(struct pass *pass, struct promise *promise, bool is_booked)
{
	promises_book(&pass->promises, promise, is_booked);
	for (size_t i = 0; i < pass->reservation_count; i++) {
		struct reservation *reservation = &pass->reservations[i];

		if (reservation_binds(reservation, promise->room.job.limit_end_seconds))
			reservation_count_job(reservation, &promise->room, is_booked);
	}
}

void pass_reserve(struct pass *pass, const struct request *request)
{
	if (pass->reservation_count == PASS_MOST_RESERVATIONS)
		return;
	for (size_t i = 0; i < pass->reservation_count; i++) {
		if (pass->reservations[i].demand.allowed == request->job->allowed)
			return;
	}

	struct reservation *reservation = &pass->reservations[pass->reservation_count++];

	*reservation =
		(struct reservation){ .occupancy = pass->occupancy,
		                      .demand = request->kind->demand,
		                      .wanted_units = request->units,
		                      .start_seconds = pass->now_seconds,
		                      .is_kept_out = request->verdict->kind == VERDICT_KEPT_OUT };
	pass->out_of_memory |= reservation_find_start(reservation, &pass->promises) != OUTCOME_OK;
	request->verdict->start_seconds = reservation->start_seconds;
}
