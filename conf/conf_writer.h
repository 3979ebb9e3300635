/* conf_writer.h - a whole energy.conf, written out */

#ifndef CONF_CONF_WRITER_H
#define CONF_CONF_WRITER_H

#include <stdio.h>

#include "conf/stated.h"

/* Prints one file, with no @include and no key that is at its default, which reads back as `conf`.
 * `conf` may be a copy of the struct that points to other classes. The caller checks ferror().
 */
void conf_write(FILE *out, const struct energy_conf *conf);

#endif
