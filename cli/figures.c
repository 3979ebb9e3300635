/* figures.c - energies and counts, as people read them */

#include "cli/figures.h"

#include <math.h>
#include <stdio.h>

struct figure energy_figure(double joules)
{
	static const char *const units[] = { "Wh", "kWh", "MWh", "GWh" };
	struct figure figure;
	double value = joules / 3600;
	size_t unit = 0;

	for (; fabs(value) >= 999.95 && unit + 1 < sizeof(units) / sizeof(*units); unit++)
		value /= 1000;
	snprintf(figure.text, sizeof(figure.text), "%.4g %s", value, units[unit]);
	return figure;
}

struct figure count_figure(size_t count, const char *noun)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%zu %s%s", count, noun, count == 1 ? "" : "s");
	return figure;
}

const char *work_unit_name(enum work_unit unit)
{
	return unit == WORK_PER_CPU ? "CPU" : "node";
}
