/* starve.c - a preload library that makes the plugin's own allocations fail
 *
 * While the file $STARVE_FILE exists, one in N of them fails, where N is the file's size.
 * Slurm's allocations, which it would abort over, are left alone.
 */

#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#define EXPORT __attribute__((visibility("default")))

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static bool is_plugin(const void *caller)
{
	char thread_name[16] = "";
	Dl_info object;

	prctl(PR_GET_NAME, thread_name);
	return strcmp(thread_name, "energy") == 0 && dladdr(caller, &object) &&
	       strstr(object.dli_fname, "_energy.so");
}

static bool starves(const void *caller)
{
	static uint64_t dice; /* rolled by the plugin's thread alone */
	const char *path = is_plugin(caller) ? getenv("STARVE_FILE") : NULL;
	struct stat file;

	if (!path || stat(path, &file) != 0 || file.st_size == 0)
		return false;
	dice = dice * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
	errno = ENOMEM;
	return (dice >> 33) % (uint64_t)file.st_size == 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved */

EXPORT void *malloc(size_t size)
{
	return starves(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

EXPORT void *calloc(size_t count, size_t size)
{
	return starves(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

EXPORT void *realloc(void *memory, size_t size)
{
	return starves(__builtin_return_address(0)) ? NULL : __libc_realloc(memory, size);
}

EXPORT void *reallocarray(void *memory, size_t count, size_t size)
{
	size_t bytes;

	if (starves(__builtin_return_address(0)) || __builtin_mul_overflow(count, size, &bytes))
		return NULL;
	return __libc_realloc(memory, bytes);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
