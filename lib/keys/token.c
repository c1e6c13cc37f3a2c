/* Loading the token module, which lies beside the library. */
#include <dlfcn.h>
#include <unistd.h>

#include "base/file.h"
#include "keys/token.h"

static const char module_name[] = "tokens.so";

const struct zw_token_calls *
zw_token_load(struct zw_error *e)
{
	const struct zw_token_calls *calls = NULL;
	const char *slash = NULL;
	char path[PATH_MAX];
	Dl_info library;
	void *module;

	if (dladdr(module_name, &library) == 0 ||
	    (slash = strrchr(library.dli_fname, '/')) == NULL) {
		zw_error_set(e, NULL, "cannot tell where %s is", module_name);
		return NULL;
	}
	if (zw_path(path, e, "%.*s/%s", (int)(slash - library.dli_fname),
		library.dli_fname, module_name) != 0)
		return NULL;
	if (access(path, F_OK) != 0)
		zw_error_set(e, NULL,
		    "a key in a PKCS#11 token needs p11-kit, and Zonewright "
		    "was built without it");
	else if ((module = dlopen(path, RTLD_NOW)) == NULL ||
	    (calls = dlsym(module, "zw_token_calls")) == NULL)
		zw_error_set(e, NULL, "cannot load the token module: %s",
		    dlerror());
	return calls;
}
