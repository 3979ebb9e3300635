/* objective.h - an objective's name in energy.conf and on the command line */

#ifndef CONF_OBJECTIVE_H
#define CONF_OBJECTIVE_H

#include "core/model.h"

const char *objective_name(enum objective objective);

/* Returns false, and leaves *objective alone, for an unknown name. */
bool objective_from_name(const char *name, enum objective *objective);

#endif
