/* Preloaded by the tests: a file system with neither flock nor fallocate, as some clusters have. */
#include <errno.h>

int flock(void) { return errno = ENOSYS, -1; }
int fallocate(void) { return errno = EOPNOTSUPP, -1; }
