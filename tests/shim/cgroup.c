/* Shows a program the control groups below $FAKE_ROOT, by way of LD_PRELOAD. */
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

FILE *
fopen(const char *path, const char *mode)
{
	__typeof__(fopen) *real = dlsym(RTLD_NEXT, "fopen64");
	const char *root = getenv("FAKE_ROOT");
	char moved[PATH_MAX];

	if (root == NULL || strstr(path, "/cgroup") == NULL)
		return real(path, mode);
	(void)snprintf(moved, sizeof(moved), "%s%s", root, path);
	return real(moved, mode);
}
