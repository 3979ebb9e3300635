/* scratch_folder.h - a folder of its own for each test that reads files */

#ifndef TESTS_UNIT_CONF_SCRATCH_FOLDER_H
#define TESTS_UNIT_CONF_SCRATCH_FOLDER_H

#include "tests/unit/unit.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(*(array))))

/* A checked fixture, which makes the folder the working one. */
void enter_folder(void);
void remove_folder(void);

void write_bytes(const char *path, const char *bytes, size_t length);
void write_text(const char *path, const char *text);

#endif
