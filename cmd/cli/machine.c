/* The cores and memory that the machine and the control group allow. */
#include <sys/resource.h>

#include <sched.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/process.h"

/* Address space for each worker's stack and jobs, and for the program. */
#define WORKER_SPACE (4 * ZW_MIB)
#define PROGRAM_SPACE (16 * ZW_MIB)

/* The first line of the file, or an empty one. */
static void
read_line(char *line, int size, const char *mount, const char *dir,
    const char *name)
{
	char path[PATH_MAX];
	struct zw_error ignored;
	FILE *file;

	line[0] = '\0';
	if (zw_path(path, &ignored, "/sys/fs/cgroup/%s%s/%s", mount, dir,
		name) != 0 ||
	    (file = fopen(path, "re")) == NULL)
		return;
	if (fgets(line, size, file) == NULL)
		line[0] = '\0';
	(void)fclose(file);
}

/* A limit of control groups. */
struct limit {
	const char *controller; /* of version 1; empty for version 2 */
	const char *name;
	const char *period; /* a file that the limit is divided by, or NULL */
};

/* "N", or "N PERIOD" for N per period.  Anything else is no limit. */
static uint64_t
read_limit(const struct limit *kind, const char *dir)
{
	char line[64], *rest;
	uint64_t limit, period;

	read_line(line, sizeof(line), kind->controller, dir, kind->name);
	if (!zw_is_digit(line[0]))
		return UINT64_MAX;
	limit = strtoull(line, &rest, 10);
	if (kind->period != NULL)
		read_line(rest = line, sizeof(line), kind->controller, dir,
		    kind->period);
	period = strtoull(rest, NULL, 10);
	return period > 0 ? (limit + period - 1) / period : limit;
}

/* The path in LINE, "ID:CONTROLLERS:PATH", if it is for CONTROLLER; or NULL. */
static char *
group_path(char *line, const char *controller)
{
	char *list = strchr(line, ':');
	char *path = list != NULL ? strchr(++list, ':') : NULL;
	struct zw_text rest = { path != NULL ? list : NULL,
		path != NULL ? (size_t)(path - list) : 0 },
		       name;

	while (zw_text_split(&rest, ',', &name))
		if (zw_text_is(name, controller))
			return path + 1;
	return NULL;
}

/* The lowest of COUNT KINDS of limit, in our group and those above it. */
static uint64_t
group_limit(const struct limit *kinds, size_t count)
{
	uint64_t limit = UINT64_MAX, here;

	for (const struct limit *kind = kinds; kind < kinds + count; kind++) {
		FILE *file = fopen("/proc/self/cgroup", "re");
		char line[PATH_MAX], *path = NULL, *end;

		while (path == NULL && file != NULL &&
		    fgets(line, sizeof(line), file) != NULL)
			path = group_path(line, kind->controller);
		if (file != NULL)
			(void)fclose(file);
		for (end = path != NULL ? strchr(path, '\n') : NULL;
		     end != NULL && end > path + 1; end = strrchr(path, '/')) {
			*end = '\0';
			here = read_limit(kind, path);
			limit = ZW_MIN(limit, here);
		}
		here = read_limit(kind, "");
		limit = ZW_MIN(limit, here);
	}
	return limit;
}

unsigned
zw_usable_cores(void)
{
	static const struct limit kinds[] = { { "", "cpu.max" },
		{ "cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us" } };
	long cores = sysconf(_SC_NPROCESSORS_ONLN);
	uint64_t limit = group_limit(kinds, ZW_COUNT(kinds));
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

/* What ulimit leaves for data, beside the program and JOBS workers. */
static uint64_t
space_limit(unsigned jobs)
{
	uint64_t limit, fixed = PROGRAM_SPACE + jobs * WORKER_SPACE;
	struct rlimit space, data;

	if (getrlimit(RLIMIT_AS, &space) != 0 ||
	    getrlimit(RLIMIT_DATA, &data) != 0 ||
	    (limit = ZW_MIN(space.rlim_cur, data.rlim_cur)) == RLIM_INFINITY)
		return UINT64_MAX;
#ifdef M_ARENA_MAX
	/* Each further arena reserves 64 MiB, and keeps what is freed in it. */
	mallopt(M_ARENA_MAX, (int)ZW_MIN(1 + limit / (1024 * ZW_MIB), jobs));
#endif
	return limit - ZW_MIN(fixed, limit - limit / 8);
}

size_t
zw_usable_memory(unsigned jobs)
{
	static const struct limit kinds[] = { { "", "memory.max" },
		{ "", "memory.high" }, { "memory", "memory.limit_in_bytes" } };
	const uint64_t limits[] = {
		(uint64_t)sysconf(_SC_PHYS_PAGES) *
		    (uint64_t)sysconf(_SC_PAGESIZE),
		group_limit(kinds, ZW_COUNT(kinds)),
		space_limit(jobs),
	};
	uint64_t usable = SIZE_MAX;

	for (size_t i = 0; i < ZW_COUNT(limits); i++)
		usable = ZW_MIN(usable, limits[i]);
	return (size_t)usable;
}
