/* figures.h - energies and counts, as people read them */

#ifndef CLI_FIGURES_H
#define CLI_FIGURES_H

#include <stddef.h>

#include "core/plan/work.h"

struct figure {
	char text[48];
};

/* To four figures, in Wh, kWh, MWh or GWh. */
struct figure energy_figure(double joules);

/* "1 node", "2 nodes". */
struct figure count_figure(size_t count, const char *noun);

/* "node" or "CPU", to go before "-second". */
const char *work_unit_name(enum work_unit unit);

#endif
