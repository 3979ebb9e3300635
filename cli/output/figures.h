/* figures.h - energies, times and counts, as people read them */

#ifndef CLI_OUTPUT_FIGURES_H
#define CLI_OUTPUT_FIGURES_H

#include <stddef.h>

#include "core/plan/work.h"

struct figure {
	char text[48];
};

/* To four figures, in Wh, kWh, MWh or GWh; a tiny amount is in joules. */
struct figure energy_figure(double joules);

/* "1 node", "2 nodes". */
struct figure count_figure(size_t count, const char *noun);

/* "45 s", "12.3 min", "4 h", "333 days" or "unlimited". */
struct figure span_figure(double seconds);

/* With commas between thousands, and decimals only while it is small. */
struct figure amount_figure(double amount);

/* Such as "12 kWh", from a figure and " kWh". */
struct figure figure_with_unit(struct figure amount, const char *unit);

/* "node", "CPU" or "GPU", to go before "-second". */
const char *work_unit_name(enum work_unit unit);

#endif
