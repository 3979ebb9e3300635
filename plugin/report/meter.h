/* meter.h - modelled energy so far, for each entry of energy.conf, and its cost and CO2 */

#ifndef PLUGIN_REPORT_METER_H
#define PLUGIN_REPORT_METER_H

#include "conf/name_table.h"
#include "plugin/files/series_watch.h"
#include "plugin/snapshot/snapshot.h"

struct meter_class {
	size_t node_count; /* 0 once the file no longer has the entry */
	double watts;
	double joules;
	/* Those of its nodes whose counters have a fresh reading. */
	struct measurement {
		size_t node_count;
		double measured_watts, modelled_watts;
	} measurement;
};

/* The modelled energy, weighed by a series. */
struct meter_bill {
	double amount; /* of money, or of grams */
	double joules; /* that the series covered */
};

/* Start it zeroed. An entry is known by its `names`, and its total outlives it. */
struct meter {
	struct name_table names;
	struct meter_class *classes; /* in step with the names */
	size_t capacity;
	struct meter_bill bills[SERIES_KINDS];
	double since_seconds;   /* when counting began; wall time, and 0 until it has */
	double counted_seconds; /* steady time */
};

/* The class of this name, added if need be. NULL without memory. */
struct meter_class *meter_class_named(struct meter *meter, const char *name);

/* Adds what has been used since the last call, at the watts then in force and by the series now in
 * force. Call it before either changes.
 */
void meter_count(struct meter *meter, const struct series_watch watches[SERIES_KINDS]);

/* Goes on at the snapshot's watts. Unlisted nodes have no figures and are left out. */
enum outcome meter_set_watts(struct meter *meter, const struct energy_conf *conf,
                             const struct snapshot *snapshot);

/* Goes on at no watts: what the nodes draw is no longer known. */
void meter_pause(struct meter *meter);

void meter_clear(struct meter *meter);

#endif
