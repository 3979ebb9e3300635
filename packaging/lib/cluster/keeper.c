/* keeper.c - run a daemon so that it, and all that it starts, can be ended together
 *
 * Usage: keeper PIDFILE COMMAND...
 *
 * slurmstepd and jobs leave their parents, and slurmctld may start itself anew under another
 * pid. As their subreaper, the keeper stays an ancestor of them all. It runs in the background
 * until the last is gone; on SIGTERM it kills them.
 */

#include <dirent.h>
#include <err.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns 0 for a process that has gone. */
static pid_t parent_of(pid_t pid)
{
	char path[32];
	char line[256];

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	FILE *stat = fopen(path, "r");

	if (!stat)
		return 0;
	/* "pid (name) state parent ...", where the name may hold anything. */
	const char *name_end = fgets(line, sizeof(line), stat) ? strrchr(line, ')') : NULL;

	fclose(stat);
	return name_end ? (pid_t)strtol(name_end + strlen(") S "), NULL, 10) : 0;
}

static void kill_children_by_search(void)
{
	DIR *processes = opendir("/proc");

	if (!processes)
		err(EXIT_FAILURE, "/proc");
	for (const struct dirent *entry; (entry = readdir(processes));) {
		const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		if (pid > 0 && parent_of(pid) == getpid())
			kill(pid, SIGKILL);
	}
	closedir(processes);
}

/* Most kernels list a process's children, which spares reading about every process there is. */
static void kill_children(void)
{
	char path[64];
	char pid[16];

	snprintf(path, sizeof(path), "/proc/self/task/%d/children", getpid());
	FILE *children = fopen(path, "r");

	if (!children) {
		kill_children_by_search();
		return;
	}
	while (fscanf(children, "%15s", pid) == 1) {
		const pid_t child = (pid_t)strtol(pid, NULL, 10);

		if (child > 0)
			kill(child, SIGKILL);
	}
	fclose(children);
}

/* Each child that dies hands its own children to the keeper, for the next round. */
static void kill_descendants(void)
{
	do
		kill_children();
	while (wait(NULL) > 0);
}

static void report_end(int status)
{
	if (WIFSIGNALED(status))
		warnx("killed by signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
	else
		warnx("exit status %d", WEXITSTATUS(status));
}

/* Returns whether any child is left. */
static bool reap(pid_t daemon)
{
	int status;
	pid_t pid;

	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		if (pid == daemon)
			report_end(status);
	}
	return pid == 0;
}

static pid_t spawn(char **command)
{
	const pid_t pid = fork();
	sigset_t none;

	if (pid < 0)
		err(EXIT_FAILURE, "fork");
	if (pid > 0)
		return pid;
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execvp(command[0], command);
	err(EXIT_FAILURE, "%s", command[0]);
}

static void keep(char **command, const sigset_t *signals)
{
	if (prctl(PR_SET_CHILD_SUBREAPER, 1) < 0)
		err(EXIT_FAILURE, "cannot become a subreaper");
	const pid_t daemon = spawn(command);

	while (reap(daemon)) {
		if (sigwaitinfo(signals, NULL) == SIGTERM && reap(daemon))
			kill_descendants();
	}
}

/* The caller exits once PIDFILE is written. The keeper goes on in a session of its own, holding
 * no pipe that a test runner might wait on.
 */
static void detach(const char *pidfile)
{
	FILE *file = fopen(pidfile, "w");

	if (!file)
		err(EXIT_FAILURE, "%s", pidfile);
	const pid_t pid = fork();

	if (pid < 0)
		err(EXIT_FAILURE, "fork");
	if (pid > 0) {
		fprintf(file, "%d\n", pid);
		exit(fclose(file) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
	}
	fclose(file);
	setsid();
	for (int fd = STDERR_FILENO + 1; fd < FD_SETSIZE; fd++)
		close(fd);
}

int main(int argc, char **argv)
{
	sigset_t signals;

	if (argc < 3)
		errx(2, "usage: keeper PIDFILE COMMAND...");
	sigemptyset(&signals);
	sigaddset(&signals, SIGCHLD);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	detach(argv[1]);
	keep(argv + 2, &signals);
	return EXIT_SUCCESS;
}
