/* sacct_steps.c - telling job steps from jobs, which sacct lists together unless it is given -X */

#include "cli/trace/sacct_steps.h"

/* sacct leaves these blank for a step, and fills them for a job. */
static const enum role job_roles[] = { ROLE_USER, ROLE_PARTITION, ROLE_QOS, ROLE_LIMIT,
	                               ROLE_REQUESTED_TRES };

static bool fills_job_column(const struct sacct_record *record)
{
	for (size_t i = 0; i < sizeof(job_roles) / sizeof(*job_roles); i++) {
		if (record->texts[job_roles[i]].length)
			return true;
	}
	return false;
}

/* 12, 12_3, 12_[4-9] and 12+0 are jobs; 12.batch and 12_3.0 are steps. But a program that took
 * the ids for numbers writes 12.0 for the job, or 12 for its step 0.
 */
static bool is_step_by_id(struct step_filter *filter, struct span id, bool is_blank, bool is_filled)
{
	const struct span job = job_part_of_id(id), step = span_after(id, job.length + 1);
	const bool repeats_id = span_hash(0, job) == filter->last_job_id;

	if (!span_has(id, '.')) {
		filter->has_whole_ids = true;
		return repeats_id && is_blank;
	}
	if (span_before(step, "123456789").length < step.length || !span_starts_with(step, "0"))
		return true;
	return filter->has_whole_ids || is_blank || (repeats_id && !is_filled);
}

static bool has_step_name(const struct sacct_record *record)
{
	return span_is_one_of(record->texts[ROLE_JOB_NAME],
	                      (const char *const[]){ "batch", "extern", NULL });
}

enum row_kind step_filter_judge(struct step_filter *filter, const bool has[ROLE_COUNT],
                                const struct sacct_record *record)
{
	const struct span id = record->texts[ROLE_JOB_ID];
	const bool is_filled = fills_job_column(record);
	const bool is_blank = !is_filled && filter->fills_job_columns;

	if (has[ROLE_JOB_ID] ? is_step_by_id(filter, id, is_blank, is_filled) : is_blank)
		return ROW_IS_STEP;
	if (!has[ROLE_JOB_ID] && !is_filled) {
		if (has_step_name(record))
			return ROW_IS_UNMARKED_STEP;
		filter->unmarked_count++;
		filter->echo_count += record->values[ROLE_ELAPSED] == filter->last_elapsed_seconds;
	}
	filter->fills_job_columns |= is_filled;
	filter->last_job_id = span_hash(0, job_part_of_id(id));
	filter->last_elapsed_seconds = record->values[ROLE_ELAPSED];
	return ROW_IS_JOB;
}

/* Every batch job has a step that runs for as long as it does. */
bool step_filter_suspects(const struct step_filter *filter)
{
	return filter->echo_count >= 2 && 3 * filter->echo_count >= filter->unmarked_count;
}
