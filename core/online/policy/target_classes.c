/* target_classes.c - the sets of classes that held jobs share, and the room in them */

#include "core/online/policy/target_classes.h"

#include <stdlib.h>

void targets_release(struct targets *targets)
{
	while (targets->first) {
		struct target *target = targets->first;

		targets->first = target->next;
		nodeset_destroy(target->nodes);
		free(target);
	}
}

uint64_t target_free_cpus(const struct target *target, const struct occupancy *occupancy)
{
	uint64_t cpus = 0;

	for (size_t i = 0; i < target->class_count; i++)
		cpus += class_free_cpus(&occupancy->classes[target->class_indices[i]]);
	return cpus;
}

void targets_begin(struct targets *targets, const struct pass *pass)
{
	if (!pass->promises.count)
		targets_release(targets);
	for (struct target *target = targets->first; target; target = target->next) {
		const uint64_t free_cpus = target_free_cpus(target, pass->occupancy);

		target->has_gained = free_cpus > target->last_free_cpus;
		target->has_lost = free_cpus < target->last_free_cpus;
	}
}

void targets_end(struct targets *targets, const struct pass *pass)
{
	for (struct target *target = targets->first; target; target = target->next)
		target->last_free_cpus = target_free_cpus(target, pass->occupancy);
}

static bool is_of(const struct target *target, const struct outlook *outlook, size_t class_count)
{
	for (size_t i = 0; i < class_count && i < target->class_count; i++) {
		if (target->class_indices[i] != outlook->prefixes[i].offer.class_index)
			return false;
	}
	return target->class_count == class_count;
}

const struct target *targets_get(struct targets *targets, const struct occupancy *occupancy,
                                 const struct outlook *outlook, const struct class_prefix *last)
{
	const size_t class_count = (size_t)(last - outlook->prefixes) + 1;
	struct target *target = targets->first;

	while (target && !is_of(target, outlook, class_count))
		target = target->next;
	if (target)
		return target;
	target = calloc(1, sizeof(*target) + class_count * sizeof(*target->class_indices));
	if (!target || !(target->nodes = nodeset_create(occupancy->cluster.node_count))) {
		free(target);
		return NULL;
	}
	for (; target->class_count < class_count; target->class_count++) {
		const uint32_t index = outlook->prefixes[target->class_count].offer.class_index;

		target->class_indices[target->class_count] = index;
		nodeset_unite(target->nodes, occupancy->classes[index].members);
	}
	target->next = targets->first;
	return targets->first = target;
}
