/* time_zone.c - the offset of local time in any zone, from the files that tzfile(5) describes */

#include "conf/series/time_zone.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "conf/series/epoch_day.h"

enum {
	MAX_FILE_BYTES = 16 << 10,
	HEADER_BYTES = 44,
	TYPE_BYTES = 6,
};

/* These need no database. */
static const struct {
	const char *name, *rule;
} european_zones[] = {
	{ "WET", "WET0WEST,M3.5.0/1,M10.5.0" },
	{ "CET", "CET-1CEST,M3.5.0,M10.5.0/3" },
	{ "EET", "EET-2EEST,M3.5.0/3,M10.5.0/4" },
};

/* A file has two blocks, alike but for the size of their times. */
struct block {
	const unsigned char *changes, *type_numbers, *types, *end;
	size_t change_count, type_count;
};

static uint64_t big_endian(const unsigned char *bytes, size_t length)
{
	uint64_t number = 0;

	for (size_t i = 0; i < length; i++)
		number = number << 8 | bytes[i];
	return number;
}

static bool find_block(const unsigned char *header, const unsigned char *file_end,
                       size_t time_bytes, struct block *block)
{
	if (file_end - header < HEADER_BYTES || memcmp(header, "TZif", 4) != 0)
		return false;

	const uint64_t flag_bytes = big_endian(header + 20, 4) + big_endian(header + 24, 4);
	const uint64_t leap_bytes = big_endian(header + 28, 4) * (time_bytes + 4);
	const uint64_t change_count = big_endian(header + 32, 4);
	const uint64_t type_count = big_endian(header + 36, 4);
	const uint64_t name_bytes = big_endian(header + 40, 4);
	const uint64_t length = HEADER_BYTES + change_count * (time_bytes + 1) +
	                        type_count * TYPE_BYTES + name_bytes + leap_bytes + flag_bytes;

	if (length >= (uint64_t)(file_end - header) || change_count > TIME_ZONE_MAX_CHANGES)
		return false;
	block->change_count = change_count;
	block->type_count = type_count;
	block->changes = header + HEADER_BYTES;
	block->type_numbers = block->changes + change_count * time_bytes;
	block->types = block->type_numbers + change_count;
	block->end = header + length;
	return true;
}

/* A NUL follows the bytes. */
static bool parse_file(const unsigned char *bytes, size_t length, struct time_zone *zone)
{
	struct block old, block;

	if (!find_block(bytes, bytes + length, 4, &old) ||
	    !find_block(old.end, bytes + length, 8, &block))
		return false;
	for (size_t i = 0; i < block.change_count; i++) {
		const size_t type = block.type_numbers[i];

		if (type >= block.type_count)
			return false;
		zone->change_seconds[i] = (int64_t)big_endian(block.changes + 8 * i, 8);
		zone->offsets[i] = (int32_t)big_endian(block.types + TYPE_BYTES * type, 4);
	}
	zone->change_count = block.change_count;
	return clock_rule_parse((const char *)block.end + 1, &zone->rule);
}

static bool read_file(const char *name, struct time_zone *zone)
{
	const char *folder = getenv("TZDIR");
	unsigned char bytes[MAX_FILE_BYTES + 1] = { 0 };
	char path[PATH_MAX];

	if (strchr(name, '.'))
		return false;
	snprintf(path, sizeof(path), "%s/%s", folder ? folder : "/usr/share/zoneinfo", name);

	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return false;

	const ssize_t length = read(fd, bytes, MAX_FILE_BYTES);

	close(fd);
	return length > 0 && parse_file(bytes, (size_t)length, zone);
}

static bool parse_fixed(const char *name, int *offset)
{
	if (strncasecmp(name, "UTC", 3) != 0 && strncasecmp(name, "GMT", 3) != 0)
		return false;
	name += 3;
	return !*name || (clock_rule_take_seconds(&name, offset) && !*name &&
	                  abs(*offset) <= 14 * SECONDS_AN_HOUR);
}

bool time_zone_find(const char *name, struct time_zone *zone)
{
	*zone = (struct time_zone){ .is_machines = !name };
	snprintf(zone->name, sizeof(zone->name), "%s", name ? name : "this machine's time zone");
	if (!name || parse_fixed(name, &zone->rule.winter_offset))
		return true;
	for (size_t i = 0; i < sizeof(european_zones) / sizeof(*european_zones); i++) {
		if (strcasecmp(name, european_zones[i].name) == 0)
			return clock_rule_parse(european_zones[i].rule, &zone->rule);
	}
	return read_file(name, zone);
}

int time_zone_offset(const struct time_zone *zone, int64_t seconds)
{
	size_t low = 0, high = zone->change_count;
	struct tm local;

	if (zone->is_machines)
		return localtime_r(&(time_t){ seconds }, &local) ? (int)local.tm_gmtoff : 0;
	if (!high || seconds >= zone->change_seconds[high - 1])
		return clock_rule_offset(&zone->rule, seconds);
	while (high - low > 1) {
		const size_t middle = low + (high - low) / 2;

		if (zone->change_seconds[middle] <= seconds)
			low = middle;
		else
			high = middle;
	}
	return zone->offsets[low];
}

size_t time_zone_moments(const struct time_zone *zone, int64_t local_seconds, int64_t moments[2])
{
	const int before = time_zone_offset(zone, local_seconds - SECONDS_A_DAY);
	const int after = time_zone_offset(zone, local_seconds + SECONDS_A_DAY);
	size_t count = 0;

	if (before == after || time_zone_offset(zone, local_seconds - before) == before)
		moments[count++] = local_seconds - before;
	if (before != after && time_zone_offset(zone, local_seconds - after) == after)
		moments[count++] = local_seconds - after;
	return count;
}
