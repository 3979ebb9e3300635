/* job_file.h - JOBS.csv */

#ifndef CLI_BATCH_JOB_FILE_H
#define CLI_BATCH_JOB_FILE_H

#include "cli/batch/workload.h"

/* Adds the jobs of the file, or of standard input for "-", each with the same bound on waiting. */
bool job_file_read(struct workload *workload, const char *path, double max_delay_seconds,
                   struct conf_error *error);

#endif
