/* site_files.c - finding slurm.conf, and the energy.conf beside it */

#include "cli/input/site_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output/message.h"

static const char *const usual_slurm_confs[] = {
	"/etc/slurm/slurm.conf",      /* packages */
	"/usr/local/etc/slurm.conf",  /* Slurm's own default */
	"/run/slurm/conf/slurm.conf", /* slurmd's copy on a configless cluster */
};

const char *slurm_conf_path(void)
{
	const char *path = getenv("SLURM_CONF");

	if (path && *path)
		return path;
	for (size_t i = 0; i < sizeof(usual_slurm_confs) / sizeof(*usual_slurm_confs); i++) {
		if (access(usual_slurm_confs[i], F_OK) == 0)
			return usual_slurm_confs[i];
	}
	return NULL;
}

char *energy_conf_beside(const char *slurm_conf)
{
	const char *slash = strrchr(slurm_conf, '/');

	return text_printf("%.*senergy.conf", slash ? (int)(slash + 1 - slurm_conf) : 0,
	                   slurm_conf);
}

char *energy_conf_path(const struct common_options *options)
{
	if (options->conf_path)
		return text_printf("%s", options->conf_path);

	const char *found = slurm_conf_path();

	return energy_conf_beside(found ? found : usual_slurm_confs[0]);
}

struct energy_conf *energy_conf_load_noting(const struct common_options *options,
                                            struct conf_error *error)
{
	char *path = energy_conf_path(options);
	struct energy_conf *conf = energy_conf_read(path, error);

	if (!conf) {
		message_refusal(error);
		if (!options->conf_path && access(path, F_OK) != 0)
			message_error("name a file with -f FILE, or write one with 'senergy init'");
	}
	free(path);
	return conf;
}

struct energy_conf *energy_conf_load(const struct common_options *options)
{
	struct conf_error error;

	return energy_conf_load_noting(options, &error);
}
