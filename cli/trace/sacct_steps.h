/* sacct_steps.h - telling job steps from jobs, which sacct lists together unless it is given -X */

#ifndef CLI_TRACE_SACCT_STEPS_H
#define CLI_TRACE_SACCT_STEPS_H

#include "cli/trace/sacct_record.h"

/* What the rows so far have shown. All zero is the start of a dump. */
struct step_filter {
	bool has_whole_ids; /* so 101.0 is a step, and not 101 after a spreadsheet's or pandas' */
	bool fills_job_columns; /* a job has had a value in a column that steps leave blank */
	uint64_t last_job_id;
	double last_elapsed_seconds;
	size_t unmarked_count; /* rows with nothing to mark a step by */
	size_t echo_count;     /* those of them that ran for as long as the row before */
};

enum row_kind {
	ROW_IS_JOB,
	ROW_IS_STEP,
	ROW_IS_UNMARKED_STEP, /* only its name gives it away, and other steps' names would not */
};

/* Takes the rows in order. `has` says which roles the dump has columns for. */
enum row_kind step_filter_judge(struct step_filter *filter, const bool has[ROLE_COUNT],
                                const struct sacct_record *record);

/* Whether rows that were taken for jobs look as if they had steps among them. */
bool step_filter_suspects(const struct step_filter *filter);

/* The part of an id that names the job: 12_3 of 12_3.batch. */
static inline struct span job_part_of_id(struct span id)
{
	return span_before(id, ".,");
}

#endif
