/* The cores and memory that the machine and the control group allow. */
#include <sys/resource.h>

#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/process.h"

/* The first line of the file, or an empty one. */
static void
read_line(char *line, int size, const char *dir, const char *name)
{
	char path[PATH_MAX];
	struct zw_error ignored;
	FILE *file;

	line[0] = '\0';
	if (zw_path(path, &ignored, "/sys/fs/cgroup%s/%s", dir, name) != 0 ||
	    (file = fopen(path, "re")) == NULL)
		return;
	if (fgets(line, size, file) == NULL)
		line[0] = '\0';
	(void)fclose(file);
}

/* "N", or "N PERIOD" for N per period.  Anything else is no limit. */
static uint64_t
read_limit(const char *dir, const char *name)
{
	char line[64], *rest;
	uint64_t limit, period;

	read_line(line, sizeof(line), dir, name);
	if (!zw_is_digit(line[0]))
		return UINT64_MAX;
	limit = strtoull(line, &rest, 10);
	period = strtoull(rest, NULL, 10);
	return period > 0 ? (limit + period - 1) / period : limit;
}

/* The lowest limit in our control group and those above it. */
static uint64_t
group_limit(const char *name)
{
	FILE *file = fopen("/proc/self/cgroup", "re");
	uint64_t limit = read_limit("", name);
	char line[PATH_MAX], *end;

	while (file != NULL && fgets(line, sizeof(line), file) != NULL) {
		if (strncmp(line, "0::/", 4) != 0)
			continue;
		for (end = strchr(line, '\n'); end != NULL && end > line + 4;
		     end = strrchr(line, '/')) {
			uint64_t here;

			*end = '\0';
			here = read_limit(line + 3, name);
			limit = ZW_MIN(limit, here);
		}
	}
	if (file != NULL)
		(void)fclose(file);
	return limit;
}

unsigned
zw_usable_cores(void)
{
	long cores = sysconf(_SC_NPROCESSORS_ONLN);
	uint64_t limit = group_limit("cpu.max");
#ifdef CPU_COUNT
	cpu_set_t set;

	if (sched_getaffinity(0, sizeof(set), &set) == 0)
		cores = CPU_COUNT(&set);
#endif
	limit = ZW_MIN(limit, ZW_JOBS_MAX);
	return cores < 1 || limit < 1 ?
	    1 :
	    (unsigned)ZW_MIN((uint64_t)cores, limit);
}

size_t
zw_usable_memory(void)
{
	const uint64_t limits[] = {
		(uint64_t)sysconf(_SC_PHYS_PAGES) *
		    (uint64_t)sysconf(_SC_PAGESIZE),
		group_limit("memory.max"),
		read_limit("/memory", "memory.limit_in_bytes"),
	};
	uint64_t usable = SIZE_MAX;
	struct rlimit space;

	for (size_t i = 0; i < ZW_COUNT(limits); i++)
		usable = ZW_MIN(usable, limits[i]);
	if (getrlimit(RLIMIT_AS, &space) == 0)
		usable = ZW_MIN(usable, space.rlim_cur);
	return (size_t)usable;
}
