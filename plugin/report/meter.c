/* meter.c - modelled energy so far, for each entry of energy.conf, and its cost and CO2 */

#include "plugin/report/meter.h"

#include <math.h>

#include "core/array.h"
#include "plugin/slurm/clock.h"

static const double JOULES_A_KWH = 3.6e6;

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

static void add_to_bill(struct meter_bill *bill, const struct series *series, double watts,
                        double seconds)
{
	const double now_seconds = wall_seconds();
	const double from_seconds = fmax(now_seconds - seconds, series->start_seconds);
	const double to_seconds = fmin(now_seconds, series_end_seconds(series));

	if (from_seconds >= to_seconds)
		return;
	bill->amount += watts * series_integral(series, from_seconds, to_seconds) / JOULES_A_KWH;
	bill->joules += watts * (to_seconds - from_seconds);
}

void meter_count(struct meter *meter, const struct series_watch watches[SERIES_KINDS])
{
	const double now_seconds = steady_seconds();
	const double seconds = now_seconds - meter->counted_seconds;
	double watts = 0;

	for (size_t i = 0; i < meter->names.count; i++) {
		meter->classes[i].joules += meter->classes[i].watts * seconds;
		watts += meter->classes[i].watts;
	}
	for (enum series_kind kind = 0; kind < SERIES_KINDS; kind++) {
		if (watches[kind].loaded)
			add_to_bill(&meter->bills[kind], &watches[kind].loaded->series, watts,
			            seconds);
	}
	meter->counted_seconds = now_seconds;
}

void meter_pause(struct meter *meter)
{
	for (size_t i = 0; i < meter->names.count; i++)
		meter->classes[i] = (struct meter_class){ .joules = meter->classes[i].joules };
}

static void add_node(struct meter_class *class, double modelled_watts, double measured_watts)
{
	class->node_count++;
	class->watts += modelled_watts;
	if (isnan(measured_watts))
		return;
	class->measurement.node_count++;
	class->measurement.measured_watts += measured_watts;
	class->measurement.modelled_watts += modelled_watts;
}

enum outcome meter_set_watts(struct meter *meter, const struct energy_conf *conf,
                             const struct snapshot *snapshot)
{
	const struct inventory *inventory = snapshot->inventory;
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
		add_node(class, snapshot->allocations->node_watts[i],
		         snapshot->allocations->measured_watts[i]);
	}
	return OUTCOME_OK;
}

void meter_clear(struct meter *meter)
{
	name_table_clear(&meter->names);
	free(meter->classes);
	*meter = (struct meter){ 0 };
}
