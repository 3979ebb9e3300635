/* sacct_field.h - sacct's columns, and the values in them */

#ifndef CLI_TRACE_SACCT_FIELD_H
#define CLI_TRACE_SACCT_FIELD_H

#include <stdbool.h>
#include <stddef.h>

struct span {
	const char *start;
	size_t length;
};

/* What a column says. Several of sacct's columns may say the same. */
enum role {
	ROLE_OTHER,
	ROLE_FREE_TEXT, /* may hold separators and newlines */
	ROLE_JOB_ID,    /* 1 for a job step, else 0 */
	ROLE_USER,
	ROLE_STATE, /* 1 for a job that has not ended, else 0 */
	ROLE_SUBMIT,
	ROLE_ELIGIBLE,
	ROLE_START,
	ROLE_END,
	ROLE_ELAPSED,
	ROLE_LIMIT,
	ROLE_ALLOCATED_CPUS,
	ROLE_REQUESTED_CPUS,
	ROLE_ALLOCATED_NODES,
	ROLE_REQUESTED_NODES,
	ROLE_ALLOCATED_TRES, /* its CPUs */
	ROLE_REQUESTED_TRES,
	ROLE_COUNT,
};

struct sacct_column {
	const char *name;
	enum role role;
	/* Gives NAN for a value that sacct does not know. NULL for a column that is not read. */
	bool (*read)(struct span text, double *value);
	const char *fault; /* what to say if that fails */
};

/* Never NULL: a name that is not known has ROLE_OTHER. Case and a "%WIDTH" are ignored. */
const struct sacct_column *sacct_column_named(struct span name);

/* Without blanks and quotes at either end. */
struct span span_trim(struct span span);

/* One count of a list such as "cpu=8,mem=24G,node=1", or NAN. */
double sacct_tres_count(struct span list, const char *key);

#endif
