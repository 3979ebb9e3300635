/* energy_file.c - acct_gather_energy/file, an energy counter for the tests
 *
 * A slurmd reports the watts in the file SLURM_CONF.NODE.watts. After them may stand the time at
 * which they were read, in seconds since 1970 or as "now".
 */

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <slurm/slurm.h>
#include <slurm/slurm_version.h>

/* Slurm passes these more arguments than they need. */
#pragma GCC visibility push(default)
const char plugin_name[] = "Energy counter for tests";
const char plugin_type[] = "acct_gather_energy/file";
const uint32_t plugin_version = SLURM_VERSION_NUMBER;

int init(void);
int acct_gather_energy_p_get_data(enum acct_energy_type kind, acct_gather_energy_t *energy);

#define DOES_NOTHING(name) int name(void) __attribute__((alias("init")))
DOES_NOTHING(fini);
DOES_NOTHING(acct_gather_energy_p_update_node_energy);
DOES_NOTHING(acct_gather_energy_p_set_data);
DOES_NOTHING(acct_gather_energy_p_conf_options);
DOES_NOTHING(acct_gather_energy_p_conf_set);
DOES_NOTHING(acct_gather_energy_p_conf_values);
#pragma GCC visibility pop

int init(void)
{
	return SLURM_SUCCESS;
}

/* Reads the start of a file as a string; an absent one is empty. Returns its length. */
static size_t read_start(const char *path, char *text, size_t size)
{
	FILE *file = fopen(path, "r");
	const size_t length = file ? fread(text, 1, size - 1, file) : 0;

	if (file)
		fclose(file);
	text[length] = '\0';
	return length;
}

static void read_counter(acct_gather_energy_t *energy)
{
	char arguments[256], path[PATH_MAX], text[64], *rest;
	const size_t length = read_start("/proc/self/cmdline", arguments, sizeof(arguments));
	const char *option = memmem(arguments, length, "-N", sizeof("-N"));
	const char *slurm_conf_path = getenv("SLURM_CONF");

	if (!option || !slurm_conf_path)
		return;
	snprintf(path, sizeof(path), "%s.%s.watts", slurm_conf_path, option + sizeof("-N"));
	read_start(path, text, sizeof(text));
	energy->current_watts = (uint32_t)strtoul(text, &rest, 10);
	energy->poll_time = strstr(rest, "now") ? time(NULL) : strtol(rest, NULL, 10);
}

int acct_gather_energy_p_get_data(enum acct_energy_type kind, acct_gather_energy_t *energy)
{
	if (kind == ENERGY_DATA_NODE_ENERGY || kind == ENERGY_DATA_STRUCT)
		read_counter(energy);
	return SLURM_SUCCESS;
}
