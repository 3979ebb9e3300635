/* figures.c - energies, times and counts, as people read them */

#include "cli/output/figures.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct figure energy_figure(double joules)
{
	static const char *const units[] = { "Wh", "kWh", "MWh", "GWh" };
	struct figure figure;
	double value = joules / 3600;
	size_t unit = 0;

	if (fabs(value) < 0.01) {
		snprintf(figure.text, sizeof(figure.text), "%.4g J", round(1000 * joules) / 1000);
		return figure;
	}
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

struct figure span_figure(double seconds)
{
	struct figure figure;
	const size_t size = sizeof(figure.text);

	if (isinf(seconds))
		snprintf(figure.text, size, "unlimited");
	else if (seconds < 99.5)
		snprintf(figure.text, size, "%.0f s", seconds);
	else if (seconds < 3600)
		snprintf(figure.text, size, "%.3g min", seconds / 60);
	else if (seconds < 72 * 3600)
		snprintf(figure.text, size, "%.3g h", seconds / 3600);
	else
		snprintf(figure.text, size, "%.*f days", seconds < 30 * 86400, seconds / 86400);
	return figure;
}

struct figure amount_figure(double amount)
{
	struct figure figure;
	char digits[32];
	size_t length = 0;

	if (amount < 0)
		figure.text[length++] = '-';
	if (fabs(amount) < 99.95 || fabs(amount) >= 1e18) {
		snprintf(figure.text, sizeof(figure.text), "%.3g", amount);
		return figure;
	}
	snprintf(digits, sizeof(digits), "%.0f", fabs(amount));
	for (const char *digit = digits; *digit; digit++) {
		if (digit > digits && strlen(digit) % 3 == 0)
			figure.text[length++] = ',';
		figure.text[length++] = *digit;
	}
	figure.text[length] = '\0';
	return figure;
}

struct figure figure_with_unit(struct figure amount, const char *unit)
{
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%.32s%s", amount.text, unit);
	return figure;
}

const char *work_unit_name(enum work_unit unit)
{
	return unit == WORK_PER_GPU ? "GPU" : unit == WORK_PER_CPU ? "CPU" : "node";
}
