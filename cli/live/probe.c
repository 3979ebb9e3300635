/* probe.c - trying libslurm out in a child process */

#include "cli/live/probe.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/live/libslurm.h"

/* The child writes these to standard error, among libslurm's own complaints. */
static const char read_slurm_conf = '\1', reached_controller = '\2';

static const double longest_timeout_seconds = 86400;

static void set_alarm(double seconds)
{
	const double bounded = fmin(fmax(seconds, 1e-3), longest_timeout_seconds);
	const struct itimerval timer = { .it_value = { (time_t)bounded,
		                                       (suseconds_t)(fmod(bounded, 1) * 1e6) } };
	sigset_t alarm_only;

	sigemptyset(&alarm_only);
	sigaddset(&alarm_only, SIGALRM);
	sigprocmask(SIG_UNBLOCK, &alarm_only, NULL);
	signal(SIGALRM, SIG_DFL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

static _Noreturn void try_libslurm(const char *slurm_conf_path, double timeout_seconds)
{
	slurm_conf_t *settings;
	node_info_msg_t *nodes;

	set_alarm(timeout_seconds);
	slurm_init(slurm_conf_path);
	fputc(read_slurm_conf, stderr);
	if (slurm_load_ctl_conf(0, &settings) == SLURM_SUCCESS &&
	    slurm_load_node(0, &nodes, SHOW_ALL) == SLURM_SUCCESS)
		fputc(reached_controller, stderr);
	else
		fprintf(stderr, "%s\n", slurm_strerror(errno));
	_exit(EXIT_SUCCESS);
}

/* Follows the child's progress, and keeps the first line of the step at which it stopped. */
static void listen_to(FILE *child, struct probe *probe)
{
	size_t length = 0;
	bool line_ended = false;

	for (int next; (next = fgetc(child)) != EOF;) {
		if (next == read_slurm_conf || next == reached_controller) {
			probe->result =
				next == read_slurm_conf ? PROBE_SLURM_CONF : PROBE_CONTROLLER;
			length = 0;
			line_ended = false;
		} else if (next == '\n' || length + 1 == sizeof(probe->obstacle)) {
			line_ended = true;
		} else if (!line_ended) {
			probe->obstacle[length++] = (char)next;
		}
		probe->obstacle[length] = '\0';
	}
}

static void explain(struct probe *probe, double timeout_seconds)
{
	static const char *const log_levels[] = { "fatal: ", "error: " };

	for (size_t i = 0; i < sizeof(log_levels) / sizeof(*log_levels); i++) {
		const char *level = strstr(probe->obstacle, log_levels[i]);
		const char *cause = level ? level + strlen(log_levels[i]) : probe->obstacle;

		memmove(probe->obstacle, cause, strlen(cause) + 1);
	}
	if (!*probe->obstacle)
		snprintf(probe->obstacle, sizeof(probe->obstacle), "no answer within %g s",
		         timeout_seconds);
}

static bool run_child(struct probe *probe, const char *slurm_conf_path, double timeout_seconds)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) != 0)
		return false;
	fflush(NULL);

	const pid_t child = fork();

	if (child == 0) {
		dup2(ends[1], STDERR_FILENO);
		try_libslurm(slurm_conf_path, timeout_seconds);
	}
	close(ends[1]);

	FILE *output = child > 0 ? fdopen(ends[0], "r") : NULL;

	if (output) {
		listen_to(output, probe);
		explain(probe, timeout_seconds);
		fclose(output);
	} else {
		close(ends[0]);
	}
	if (child > 0)
		waitpid(child, NULL, 0);
	return output != NULL;
}

struct probe probe_cluster(const char *slurm_conf_path, double timeout_seconds)
{
	struct probe probe = { .result = PROBE_NOTHING };
	struct stat status;

	if (!slurm_conf_path)
		snprintf(probe.obstacle, sizeof(probe.obstacle),
		         "no slurm.conf was found; SLURM_CONF can name one");
	else if (access(slurm_conf_path, R_OK) != 0 || stat(slurm_conf_path, &status) != 0)
		snprintf(probe.obstacle, sizeof(probe.obstacle), "cannot read %s: %s",
		         slurm_conf_path, strerror(errno));
	else if (!S_ISREG(status.st_mode))
		snprintf(probe.obstacle, sizeof(probe.obstacle), "%s is not a regular file",
		         slurm_conf_path);
	else if (!run_child(&probe, slurm_conf_path, timeout_seconds))
		snprintf(probe.obstacle, sizeof(probe.obstacle), "cannot start a process: %s",
		         strerror(errno));
	return probe;
}
