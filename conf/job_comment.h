/* job_comment.h - what a user states with --comment=energy:runtime=TIME or energy:delay=TIME */

#ifndef CONF_JOB_COMMENT_H
#define CONF_JOB_COMMENT_H

#include <stdbool.h>

enum comment_tag {
	COMMENT_TAG_ABSENT,
	COMMENT_TAG_BAD,
	COMMENT_TAG_GOOD,
};

/* `comment` may be NULL, and may say other things too. Both leave *seconds alone unless it states
 * a usable time.
 */
bool job_comment_runtime(const char *comment, double *seconds);

/* The job's own max_delay, which may be 0, or INFINITY for "unlimited". */
enum comment_tag job_comment_delay(const char *comment, double *seconds);

#endif
