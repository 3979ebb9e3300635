/* slurm_time.h - durations, spelt as for `sbatch --time` */

#ifndef CONF_SLURM_TIME_H
#define CONF_SLURM_TIME_H

#include <stdbool.h>
#include <stddef.h>

/* Reads M, M:S, H:M:S, D-H, D-H:M or D-H:M:S from the `length` bytes at `text`, keeping the
 * seconds that sbatch would round up. "unlimited" and "infinite" give INFINITY.
 * Returns false for anything else.
 */
bool slurm_time_parse(const char *text, size_t length, double *seconds);

struct slurm_time_text {
	char text[40];
};

/* [D-]HH:MM:SS to the nearest second, as Slurm prints it, or "unlimited". Not for negatives. */
struct slurm_time_text slurm_time_format(double seconds);

#endif
