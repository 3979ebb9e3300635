/* masked_jobs.c - prints the jobs that are kept off nodes which their owners did not exclude
 *
 * No Slurm command shows a job's mask, but the controller sends it to any client.
 */

#include <slurm/slurm.h>
#include <slurm/slurm_errno.h>
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
	job_info_msg_t *jobs = NULL;

	slurm_init(NULL);
	if (slurm_load_jobs(0, &jobs, SHOW_ALL) != SLURM_SUCCESS) {
		slurm_perror("masked_jobs");
		return EXIT_FAILURE;
	}
	for (uint32_t i = 0; i < jobs->record_count; i++) {
		const slurm_job_info_t *job = &jobs->job_array[i];

		if (job->exc_node_inx && job->exc_node_inx[0] >= 0 && !job->exc_nodes &&
		    !job->req_nodes)
			printf("%u\n", job->job_id);
	}
	slurm_free_job_info_msg(jobs);
	return EXIT_SUCCESS;
}
