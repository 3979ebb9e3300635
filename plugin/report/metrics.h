/* metrics.h - the overview in Prometheus's text format, for node_exporter */

#ifndef PLUGIN_REPORT_METRICS_H
#define PLUGIN_REPORT_METRICS_H

#include "plugin/report/overview.h"

/* The file's text, for the caller to free. NULL without memory. It names no job and no user. */
char *metrics_format(const struct overview *overview);

#endif
