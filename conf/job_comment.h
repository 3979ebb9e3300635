/* job_comment.h - the run time that a user states with --comment=energy:runtime=TIME */

#ifndef CONF_JOB_COMMENT_H
#define CONF_JOB_COMMENT_H

#include <stdbool.h>

/* `comment` may be NULL, and may say other things too. False unless it states a usable time. */
bool job_comment_runtime(const char *comment, double *seconds);

#endif
