/* page_charts.h - the sections of the HTML report that draw a comparison */

#ifndef CLI_REPLAY_REPORT_PAGE_CHARTS_H
#define CLI_REPLAY_REPORT_PAGE_CHARTS_H

#include <stdio.h>

#include "cli/replay/compare/comparison.h"

void page_chart_advice(const struct comparison *comparison, FILE *stream);
void page_chart_energy(const struct comparison *comparison, FILE *stream);
void page_chart_waits(const struct comparison *comparison, FILE *stream);
void page_chart_classes(const struct comparison *comparison, FILE *stream);
void page_chart_sweep(const struct comparison *comparison, FILE *stream);

/* The mean power at each hour of the day, against the series for `objective`, if there is one. */
void page_chart_day(const struct comparison *comparison, enum objective objective, FILE *stream);

#endif
