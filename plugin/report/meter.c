/* meter.c - modelled energy so far, for each entry of energy.conf */

#include "plugin/report/meter.h"

#include "core/array.h"
#include "plugin/slurm/clock.h"

struct meter_class *meter_class_named(struct meter *meter, const char *name)
{
	struct meter_class *classes = array_reserve(meter->classes, &meter->capacity,
	                                            meter->names.count + 1, sizeof(*classes));
	uint32_t index;

	if (!classes)
		return NULL;
	meter->classes = classes;
	switch (name_table_add(&meter->names, name, &index)) {
	case NAME_NEW:
		classes[index] = (struct meter_class){ 0 };
		return &classes[index];
	case NAME_KNOWN:
		return &classes[index];
	default:
		return NULL;
	}
}

void meter_count(struct meter *meter)
{
	const double now_seconds = steady_seconds();

	for (size_t i = 0; i < meter->names.count; i++)
		meter->classes[i].joules +=
			meter->classes[i].watts * (now_seconds - meter->counted_seconds);
	meter->counted_seconds = now_seconds;
}

void meter_pause(struct meter *meter)
{
	meter_count(meter);
	for (size_t i = 0; i < meter->names.count; i++)
		meter->classes[i] = (struct meter_class){ .joules = meter->classes[i].joules };
}

enum outcome meter_set_watts(struct meter *meter, const struct energy_conf *conf,
                             const struct inventory *inventory, const double *node_watts)
{
	struct meter_class *class = NULL;

	meter_pause(meter);
	if (meter->since_seconds == 0)
		meter->since_seconds = wall_seconds();
	/* The nodes of an entry lie together, with the unlisted ones last. */
	for (size_t i = 0; i < inventory->cluster.node_count; i++) {
		const struct inventory_node *node = &inventory->nodes[i];

		if (node->entry == ENTRY_UNLISTED)
			break;
		if (i == 0 || node->entry != node[-1].entry)
			class = meter_class_named(meter, conf->class_names[node->entry]);
		if (!class)
			return OUTCOME_NO_MEMORY;
		class->node_count++;
		class->watts += node_watts[i];
	}
	return OUTCOME_OK;
}

void meter_clear(struct meter *meter)
{
	name_table_clear(&meter->names);
	free(meter->classes);
	*meter = (struct meter){ 0 };
}
