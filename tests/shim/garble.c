/*
 * Turns the first GARBLE that the program writes into capitals, by LD_PRELOAD.
 */
#include <sys/syscall.h>

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

ssize_t
write(int fd, const void *data, size_t size)
{
	static bool is_done;
	const char *word = getenv("GARBLE");
	char *at = is_done || word == NULL ?
	    NULL :
	    memmem(data, size, word, strlen(word));

	is_done |= at != NULL;
	for (size_t i = 0; at != NULL && word[i] != '\0'; i++)
		at[i] = (char)toupper(at[i]);
	return syscall(SYS_write, fd, data, size);
}
