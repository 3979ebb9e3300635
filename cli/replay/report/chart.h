/* chart.h - bar and line charts as inline SVG, coloured by the page's style sheet */

#ifndef CLI_REPLAY_REPORT_CHART_H
#define CLI_REPLAY_REPORT_CHART_H

#include <stdio.h>

#include "cli/output/figures.h"

struct bar {
	const char *heading; /* begins a group of bars; else NULL */
	const char *label;
	const char *style; /* a CSS class */
	double value;
	struct figure figure; /* printed at its end */
};

/* Horizontal bars from zero. The longest fills the chart, unless `full_value` is greater. */
void chart_bars(FILE *stream, const char *title, const struct bar *bars, size_t count,
                double full_value);

struct point {
	double x, y;
	struct figure label;
};

/* A line through the points, on axes that include zero. */
void chart_line(FILE *stream, const char *x_title, const char *y_title, const struct point *points,
                size_t count);

#endif
