/* Refuses every lock, as NFS does without its lock manager. */
#include <sys/file.h>

#include <errno.h>

int
flock(int fd, int operation)
{
	(void)fd, (void)operation;
	errno = ENOLCK;
	return -1;
}
