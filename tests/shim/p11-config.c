/* Makes p11-kit know the modules in ./modules, and none of the machine's. */
#define P11_KIT_FUTURE_UNSTABLE_API
#include <p11-kit/p11-kit.h>

__attribute__((constructor)) static void
configure(void)
{
	p11_kit_override_system_files("absent", "absent", "absent", "modules",
	    "absent");
}
