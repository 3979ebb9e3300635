/* heading.h - what the name of a column says of it */

#ifndef CONF_SERIES_HEADING_H
#define CONF_SERIES_HEADING_H

#include "conf/series/time_zone.h"
#include "core/model.h"

/* Text in lower case, with the subscript of CO2 as a plain digit. A long one is cut short. */
struct heading {
	char text[512];
};

struct heading heading_of(const char *text);

/* Whether it speaks of prices, or of carbon. */
bool heading_suits(const struct heading *heading, enum objective objective);

/* Whether it gives a unit of energy. */
bool heading_has_unit(const struct heading *heading);

/* What turns a value into money, or grams, for a kWh. */
double heading_factor(const struct heading *heading, enum objective objective);

/* A code such as "EUR", or "". */
const char *heading_currency(const struct heading *heading);

/* Whether its times are those at which a step ends. */
bool heading_marks_ends(const struct heading *heading);

/* The zone that a name such as "Time (UTC)" states, if any. */
bool heading_find_zone(const char *text, struct time_zone *zone);

#endif
