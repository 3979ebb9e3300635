/* policy.h - the group `policy` */

#ifndef CONF_KEYS_POLICY_H
#define CONF_KEYS_POLICY_H

#include "conf/keys/kept_text.h"
#include "conf/stated.h"

extern const struct policy default_policy;

/* What the policy's part of an energy_conf points into, for its owner to free. */
struct policy_memory {
	struct name_table texts;
	struct delay *delays;
	struct tariff_period *periods;
};

/* Sets all of `conf` but its nodes, from the top level of the file or the defaults. */
bool policy_read(const struct group *top, struct policy_memory *memory, struct energy_conf *conf);

#endif
