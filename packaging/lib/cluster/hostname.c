/* hostname.c - a preloaded gethostname() that answers $CLUSTER_HOSTNAME
 *
 * Slurm listens either on every address or on that of the host's name. So a private cluster
 * needs another name where the real one leads off the machine, and one for its backup controller.
 */

/* The fortified header would define gethostname() too. */
#undef _FORTIFY_SOURCE

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

__attribute__((visibility("default"))) int gethostname(char *name, size_t len)
{
	const char *wanted = getenv("CLUSTER_HOSTNAME");

	if ((size_t)snprintf(name, len, "%s", wanted ? wanted : "localhost") < len)
		return 0;
	errno = ENAMETOOLONG;
	return -1;
}
