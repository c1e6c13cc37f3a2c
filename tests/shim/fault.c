/*
 * Makes one call of the program go wrong, by way of LD_PRELOAD.
 *
 * FAULT_KIND	alloc, crypto (OpenSSL's allocations), thread, read, write, or
 *		file: any call that makes, writes, syncs, closes or renames one
 * FAULT_AT	which call of that kind, from 1
 * FAULT_SIGNAL	a signal to get there; without it the call fails
 * FAULT_NOTE	a file to make there, to show that the program got so far
 *
 * A signal that can be caught comes again while its handler removes a file.
 * A program that hangs gets SIGALRM.
 */
#include <sys/syscall.h>

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <openssl/crypto.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WATCHDOG_SECONDS 30

typedef int main_function(int, char **, char **);
typedef int start_function(main_function *, int, char **, void *, void *,
    void *, void *);

/* The GNU C library's own names. */
void *real_malloc(size_t) __asm__("__libc_malloc");
void *real_calloc(size_t, size_t) __asm__("__libc_calloc");
void *real_realloc(void *, size_t) __asm__("__libc_realloc");
start_function start_main __asm__("__libc_start_main");

static main_function *real_main;
static const char *chosen; /* NULL outside main() */
static atomic_long countdown;
static int signal_number;

/* Whether this call is to fail, with errno set to CAUSE. */
static bool
fails(const char *kind, int cause)
{
	const char *note;

	if (chosen == NULL || strcmp(chosen, kind) != 0 || --countdown != 0)
		return false;
	if ((note = getenv("FAULT_NOTE")) != NULL)
		syscall(SYS_close, openat(AT_FDCWD, note, O_CREAT, 0600));
	if (signal_number != 0) {
		kill(getpid(), signal_number);
		return false;
	}
	errno = cause;
	return true;
}

void *
malloc(size_t size)
{
	return fails("alloc", ENOMEM) ? NULL : real_malloc(size);
}

void *
calloc(size_t count, size_t size)
{
	return fails("alloc", ENOMEM) ? NULL : real_calloc(count, size);
}

void *
realloc(void *old, size_t size)
{
	return fails("alloc", ENOMEM) ? NULL : real_realloc(old, size);
}

static void *
crypto_realloc(void *old, size_t size, const char *file, int line)
{
	(void)file;
	(void)line;
	return fails("crypto", ENOMEM) ? NULL : real_realloc(old, size);
}

static void *
crypto_malloc(size_t size, const char *file, int line)
{
	return crypto_realloc(NULL, size, file, line);
}

int
pthread_create(pthread_t *id, const pthread_attr_t *attr,
    void *(*start)(void *), void *arg)
{
	__typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");

	return fails("thread", EAGAIN) ? EAGAIN : real(id, attr, start, arg);
}

ssize_t
read(int fd, void *data, size_t size)
{
	return fails("read", EIO) ? -1 : syscall(SYS_read, fd, data, size);
}

ssize_t
pread(int fd, void *data, size_t size, off_t offset)
{
	__typeof__(pread) *real = dlsym(RTLD_NEXT, "pread64");

	return fails("read", EIO) ? -1 : real(fd, data, size, offset);
}

ssize_t
write(int fd, const void *data, size_t size)
{
	if (fails("write", ENOSPC) || fails("file", ENOSPC))
		return -1;
	return syscall(SYS_write, fd, data, size);
}

int
open(const char *path, int flags, ...)
{
	mode_t mode;
	va_list ap;

	if ((flags & O_CREAT) == 0 && (flags & O_TMPFILE) != O_TMPFILE)
		return openat(AT_FDCWD, path, flags);
	va_start(ap, flags);
	mode = va_arg(ap, mode_t);
	va_end(ap);
	return fails("file", ENOSPC) ? -1 : openat(AT_FDCWD, path, flags, mode);
}

int
fsync(int fd)
{
	/* Nothing here outlives the test, so a real sync only costs time. */
	(void)fd;
	return fails("file", ENOSPC) ? -1 : 0;
}

int
close(int fd)
{
	int status = (int)syscall(SYS_close, fd);

	return fails("file", ENOSPC) ? -1 : status;
}

int
rename(const char *from, const char *to)
{
	return fails("file", ENOSPC) ? -1 :
				       renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int
unlink(const char *path)
{
	if (signal_number != 0 && countdown <= 0)
		kill(getpid(), signal_number);
	return unlinkat(AT_FDCWD, path, 0);
}

static long
setting(const char *name)
{
	const char *text = getenv(name);

	return text != NULL ? strtol(text, NULL, 10) : 0;
}

static void
disarm(void)
{
	chosen = NULL;
}

/* Faults stay out of the loader's work, and of writing coverage counts. */
static int
armed_main(int argc, char **argv, char **envp)
{
	countdown = setting("FAULT_AT");
	signal_number = (int)setting("FAULT_SIGNAL");
	/* A background job starts with SIGINT ignored. */
	if (signal_number != 0)
		(void)signal(signal_number, SIG_DFL);
	if (!CRYPTO_set_mem_functions(crypto_malloc, crypto_realloc, NULL) ||
	    atexit(disarm) != 0)
		abort();
	chosen = getenv("FAULT_KIND");
	alarm(WATCHDOG_SECONDS);
	return real_main(argc, argv, envp);
}

int
start_main(main_function *program, int argc, char **argv, void *init,
    void *fini, void *loader_fini, void *stack_end)
{
	start_function *real = dlsym(RTLD_NEXT, "__libc_start_main");

	real_main = program;
	return real(armed_main, argc, argv, init, fini, loader_fini, stack_end);
}
