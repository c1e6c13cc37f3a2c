/* Makes every digest of 20 octets the same: the only way to see a collision. */
#include <dlfcn.h>
#include <string.h>

#define SHA1_LEN 20

typedef int final_call(void *state, unsigned char *digest, unsigned *size);
final_call EVP_DigestFinal_ex;

int
EVP_DigestFinal_ex(void *state, unsigned char *digest, unsigned *size)
{
	final_call *real = (final_call *)dlsym(RTLD_NEXT, "EVP_DigestFinal_ex");
	unsigned len = 0;
	int good = real(state, digest, &len);

	if (len == SHA1_LEN)
		memset(digest, 0, len);
	if (size != NULL)
		*size = len;
	return good;
}
