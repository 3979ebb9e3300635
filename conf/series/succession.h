/* succession.h - whether a series serves for the present, and whether it replaces the last */

#ifndef CONF_SERIES_SUCCESSION_H
#define CONF_SERIES_SUCCESSION_H

#include "conf/series/loaded_series.h"

/* False, with the cause in `error`, if it has ended or starts more than an hour from now. */
bool series_is_usable(const struct loaded_series *loaded, const char *path, double now_seconds,
                      struct conf_error *error);

/* Takes `next`, and puts it in place of *last, which may be NULL. One that starts later, as
 * tomorrow's prices do, goes on from *last. While *last is usable, one that is not, or that seems
 * half written, is refused.
 */
bool series_succeed(struct loaded_series **last, struct loaded_series *next, const char *path,
                    double now_seconds, struct conf_error *error);

#endif
