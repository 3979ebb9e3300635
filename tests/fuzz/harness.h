/* harness.h - what the fuzz targets share */

#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <assert.h>

#include "conf/energy_conf.h"

/* Each target defines this, and libFuzzer calls it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The only files that open() can see. */
#define HARNESS_INPUT "input"
#define HARNESS_OTHER "other"

/* Makes the bytes before the first form feed the one file, and those after it the other. */
void harness_set_files(const uint8_t *data, size_t size);

/* Aborts unless the refusal names one of the files, and is fit to print. */
void harness_check_refusal(const struct conf_error *error);

#endif
