/* objective.c - an objective's name in energy.conf and on the command line */

#include "conf/objective.h"

#include <strings.h>

static const char *const names[] = {
	[OBJECTIVE_ENERGY] = "energy",
	[OBJECTIVE_COST] = "cost",
	[OBJECTIVE_CO2] = "co2",
};

const char *objective_name(enum objective objective)
{
	return names[objective];
}

bool objective_from_name(const char *name, enum objective *objective)
{
	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (strcasecmp(name, names[i]) == 0) {
			*objective = (enum objective)i;
			return true;
		}
	}
	return false;
}
