/* gpu_type.h - how much of a GPU a type of GRES stands for */

#ifndef CONF_GPU_TYPE_H
#define CONF_GPU_TYPE_H

#include "core/model.h"

/* GPU_PARTS, but for a MIG profile such as 3g.40gb or a100_1g.5gb, which is so many sevenths. */
uint32_t gpu_type_parts(const char *type, size_t length);

#endif
