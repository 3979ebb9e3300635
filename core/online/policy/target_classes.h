/* target_classes.h - the classes that a job should wait for
 *
 * Work saves energy by moving from a peak of load, when dear nodes would run it, to a lull in
 * which cheap ones would stand idle. So a job targets the classes that the load will keep busy
 * in any case, and waiting for anything cheaper would only push another job out.
 */

#ifndef CORE_ONLINE_POLICY_TARGET_CLASSES_H
#define CORE_ONLINE_POLICY_TARGET_CLASSES_H

#include "core/online/policy/forecast.h"

struct target {
	const struct class_prefix *prefix; /* never the outlook's last */
	double widens_at; /* the part of max_delay after which it takes in another class */
};

/* For a job that has waited for `waited_part` of max_delay, with two prefixes or more in its
 * outlook. `usual_load` is the part of the cluster that is busy on average.
 */
struct target target_choose(const struct outlook *outlook, const struct request *request,
                            double usual_load, double waited_part);

#endif
