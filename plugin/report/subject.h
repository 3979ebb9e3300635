/* subject.h - all that the plugin reports on */

#ifndef PLUGIN_REPORT_SUBJECT_H
#define PLUGIN_REPORT_SUBJECT_H

#include "plugin/files/loaded_conf.h"
#include "plugin/files/series_watch.h"
#include "plugin/report/meter.h"
#include "plugin/snapshot/snapshot.h"

enum plugin_mode {
	MODE_PLANNING,
	MODE_NO_CONF,      /* jobs start with no energy preference */
	MODE_NO_MEMORY,    /* likewise, until a pass succeeds */
	MODE_MAIN_LOOP_ON, /* Slurm's own loop would hold a masked job, so we touch nothing */
	MODE_STOPPED,
};

/* Since slurmctld started. A pass that finds no job pending does not count. */
struct pass_statistics {
	uint64_t count;
	double total_seconds;
	double last_seconds;
	double longest_seconds;
	double longest_lock_seconds;
};

/* What survives a restart. */
struct totals {
	struct meter meter;
	struct hold_totals holds;
};

/* A view, good until the next pass. */
struct subject {
	enum plugin_mode mode;
	const struct loaded_conf *loaded;
	const struct series_watch *watches; /* SERIES_KINDS of them */
	const struct snapshot *snapshot;
	const struct totals *totals;
	const struct pass_statistics *statistics;
};

/* A total outlives its series. */
static inline bool subject_has_bill(const struct subject *subject, enum series_kind kind)
{
	return subject->watches[kind].state != SERIES_UNSTATED ||
	       subject->totals->meter.bills[kind].joules > 0;
}

#endif
