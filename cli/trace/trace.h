/* trace.h - a site's job log, in the form that a replay needs */

#ifndef CLI_TRACE_TRACE_H
#define CLI_TRACE_TRACE_H

#include "conf/refusal.h"
#include "core/model.h"

enum {
	TRACE_MAX_BYTES = 1 << 30, /* once unpacked */
	TRACE_MAX_JOBS = 10 * 1000 * 1000,
	TRACE_MAX_CPUS = 100 * 1000 * 1000, /* of one job */
};

/* The most that a time or a duration may be: over three centuries. */
#define TRACE_MAX_SECONDS 1e10

struct trace_job {
	double submit_seconds; /* when it became free to start */
	double run_seconds;    /* as recorded, which counts as speed 1; above 0 */
	double limit_seconds;  /* INFINITY for none */
	struct shape shape;
	uint32_t user;
	uint32_t line;
};

enum skip_cause {
	SKIP_STEP,
	SKIP_NEVER_RAN,
	SKIP_UNFINISHED,
	SKIP_NO_CPUS,
	SKIP_TOO_LARGE,
	SKIP_MALFORMED,
	SKIP_CAUSE_COUNT,
};

struct skip_name {
	const char *key; /* in JSON */
	const char *words;
};

extern const struct skip_name skip_names[SKIP_CAUSE_COUNT];

/* All zero but for its name is an empty trace. */
struct trace {
	const char *name;       /* of its file, for messages */
	struct trace_job *jobs; /* by submit time, once read */
	size_t job_count, job_capacity;
	size_t skipped[SKIP_CAUSE_COUNT];
	struct conf_error first_malformed; /* the place and cause, if any row was */
	size_t reshaped_count; /* jobs whose recorded shape the cluster has no nodes for */
};

void trace_release(struct trace *trace);

/* Reshapes or skips the jobs that the cluster could never run. */
void trace_fit(struct trace *trace, const struct cluster *cluster);

/* Such as "2 job steps, 1 never ran", for the caller to free; empty if none was skipped. */
char *trace_skipped_text(const struct trace *trace);

/* For the readers of each format. */
bool trace_add(struct trace *trace, const struct trace_job *job, struct conf_error *error);
void trace_skip_malformed(struct trace *trace, size_t line, const char *cause, const char *value);

#endif
