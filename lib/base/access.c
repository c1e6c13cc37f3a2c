#include <sys/types.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <errno.h>
#include <unistd.h>

#include "base/access.h"
#include "base/base.h"

#ifdef __linux__
/* A file without the attribute must not gain its directory's default. */
static int
copy_attribute(int fd, const char *path, const char *name)
{
	uint8_t value[64 * ZW_KIB];
	ssize_t len = getxattr(path, name, value, sizeof(value));

	if (len >= 0)
		return fsetxattr(fd, name, value, (size_t)len, 0);
	if (errno == ENODATA && fremovexattr(fd, name) == 0)
		return 0;
	return errno == ENODATA || errno == ENOTSUP ? 0 : -1;
}

/*
 * Only the POSIX ACL must be copied: SELinux may forbid the label, and an NFS
 * server may refuse its own kind of ACL.
 */
static int
copy_attributes(int fd, const char *path)
{
	(void)copy_attribute(fd, path, "security.selinux");
	(void)copy_attribute(fd, path, "system.nfs4_acl");
	return copy_attribute(fd, path, "system.posix_acl_access");
}
#else
#define copy_attributes(fd, path) 0
#endif

int
zw_access_copy(int fd, const char *path, const struct stat *old)
{
	mode_t mode = old->st_mode & 07777;

	/*
	 * If the group cannot be kept, the new one gets only the rights that
	 * others had.
	 */
	if (fchown(fd, old->st_uid, old->st_gid) != 0 &&
	    fchown(fd, (uid_t)-1, old->st_gid) != 0)
		mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
	return copy_attributes(fd, path) != 0 ? -1 : fchmod(fd, mode);
}
