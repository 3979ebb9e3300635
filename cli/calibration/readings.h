/* readings.h - measured watts by entry of energy.conf, with the dirty ones left out and counted */

#ifndef CLI_CALIBRATION_READINGS_H
#define CLI_CALIBRATION_READINGS_H

#include "conf/name_table.h"

struct json_object;

/* Why a reading is left out. */
enum flaw {
	FLAW_ZERO,      /* the node was off, or its counter is dead */
	FLAW_MISSING,   /* there is no value */
	FLAW_STALE,     /* the counter has stopped */
	FLAW_WRAPPED,   /* the counter overflowed, or started again */
	FLAW_WILD,      /* it is far from what the other readings say; found by power_fit() */
	FLAW_UNSETTLED, /* the load had only just changed */
	FLAW_NO_GPUS,   /* it does not say how many of a busy node's GPUs were */
	FLAW_COUNT,
};

struct reading {
	double cpu_share; /* from 0 to 1 */
	double busy_gpus; /* NAN if it is not known */
	double watts;
};

struct entry_readings {
	struct reading *items;
	size_t count, capacity;
	size_t left_out[FLAW_COUNT];
	uint32_t gpus; /* the most on any of the entry's nodes */
};

struct metered_node {
	uint32_t entry;
	uint32_t cpus, gpus;
	struct reading last; /* that was kept */
};

/* Its functions exit without memory. */
struct readings {
	struct entry_readings *entries;
	size_t entry_count;
	struct name_table node_names;
	struct metered_node *nodes; /* by the number of the name */
	size_t node_capacity;
	struct metered_node any_other; /* what other names are taken for; with no CPUs, nothing */
	size_t unreadable_count;       /* rows of a file, which belong to no entry */
};

struct readings readings_create(size_t entry_count);
void readings_clear(struct readings *readings);

/* Does nothing if the name has been added already. */
void readings_add_node(struct readings *readings, const char *name, struct metered_node node);

/* NULL if there is no such node. It is good until the next call. */
struct metered_node *readings_find_node(struct readings *readings, const char *name);

/* Keeps the reading, or counts its flaw. */
void readings_add(struct readings *readings, struct metered_node *node, struct reading reading);
void readings_leave_out(struct readings *readings, const struct metered_node *node, enum flaw flaw);

/* Such as "2 at 0 W, 1 wild", or "" if all are 0, for the caller to free. */
char *flaws_text(const size_t left_out[FLAW_COUNT]);
size_t flaws_total(const size_t left_out[FLAW_COUNT]);

/* Adds the member `left_out`, with a count for each flaw. */
void flaws_add_json(struct json_object *parent, const size_t left_out[FLAW_COUNT]);

#endif
