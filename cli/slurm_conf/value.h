/* value.h - numbers, times and words, as slurm.conf spells them
 *
 * A pair may be NULL, for a key that is not set. That leaves the result as it was.
 */

#ifndef CLI_SLURM_CONF_VALUE_H
#define CLI_SLURM_CONF_VALUE_H

#include "cli/slurm_conf/site_conf.h"
#include "cli/slurm_conf/statement.h"

/* A number up to `most`, which is also what UNLIMITED gives. */
bool value_number(const struct key_value *pair, uint32_t most, uint32_t *number,
                  struct conf_error *error);

/* Megabytes; 0 for UNLIMITED. */
bool value_memory(const struct key_value *pair, uint64_t *mib, struct conf_error *error);

/* DefMemPerCPU and DefMemPerNode, of which the second wins. */
bool value_default_memory(const struct key_value *per_cpu, const struct key_value *per_node,
                          struct default_memory *memory, struct conf_error *error);

/* A time limit, rounded up to whole minutes; INFINITY for none. */
bool value_time_limit(const struct key_value *pair, double *seconds, struct conf_error *error);

/* SuspendTime; INFINITY for never. */
bool value_suspend_time(const struct key_value *pair, double *seconds, struct conf_error *error);

bool value_flag(const struct key_value *pair, bool *flag, struct conf_error *error);

/* Both ignore case, and are false for NULL. */
bool value_starts_with(const struct key_value *pair, const char *word);
bool value_contains(const struct key_value *pair, const char *word);

/* NULL for NULL. */
static inline const char *value_text(const struct key_value *pair)
{
	return pair ? pair->value : NULL;
}

#endif
