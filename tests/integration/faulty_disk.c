/* Preloaded by the tests: a file system with the faults that these variables ask for.
 *   LOSE=first,end    a write through MPI-IO into these bytes of study.h5 is lost, once
 *   LOSE_ALWAYS       each time
 *   LOSE_TEXT=count   the first so many writes at the start of estimates.csv are lost
 *   QUOTA=call        fallocate or pwrite meets a quota
 *   UNREADABLE        reading study.h5 fails
 *   STOP_IN_DRAFT     the first write of samples into a draft brings USR1
 *   NFS=options       it is NFS, and each write through MPI-IO is logged as locked or bare */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int holds_lock;

static int is_named(int file, const char* ending) {
  char link[64], path[4096] = "";
  sprintf(link, "/proc/self/fd/%d", file);
  const ssize_t start = readlink(link, path, sizeof(path) - 1) - (ssize_t)strlen(ending);
  return start >= 0 && strcmp(path + start, ending) == 0;
}

static int is_asked(const char* name, const char* value) {
  return getenv(name) && !strcmp(getenv(name), value);
}

static void note(const char* log) { close(open(log, O_CREAT | O_WRONLY, 0666)); }

ssize_t pwrite(int file, const void* data, size_t size, off_t offset) {
  if (getenv("STOP_IN_DRAFT") && size > 100000 && is_named(file, "study.h5.unfinished")) raise(SIGUSR1);
  static int texts;
  if (getenv("LOSE_TEXT") && offset == 0 && is_named(file, "estimates.csv.unfinished") &&
      texts++ < atoi(getenv("LOSE_TEXT")))
    return size;
  Dl_info caller;
  const int is_mpi = dladdr(__builtin_return_address(0), &caller) && strstr(caller.dli_fname, "mpi/lib");
  if (!is_mpi || !is_named(file, "study.h5")) return REAL(pwrite)(file, data, size, offset);
  if (is_asked("QUOTA", "pwrite")) return errno = EDQUOT, -1;
  if (getenv("NFS")) note(holds_lock ? "locked" : "bare");
  long first = 0, end = 0;
  if (getenv("LOSE") && sscanf(getenv("LOSE"), "%ld,%ld", &first, &end) == 2 && offset < end &&
      offset + (long)size > first && (mkdir("lost", 0777) == 0 || getenv("LOSE_ALWAYS")))
    return size;
  return REAL(pwrite)(file, data, size, offset);
}

ssize_t pread(int file, void* data, size_t size, off_t offset) {
  return getenv("UNREADABLE") && is_named(file, "study.h5") ? (errno = EIO, -1)
                                                            : REAL(pread)(file, data, size, offset);
}

ssize_t pread64(int file, void* data, size_t size, off64_t offset) { return pread(file, data, size, offset); }

int fallocate(int file, int mode, off_t offset, off_t size) {
  return is_asked("QUOTA", "fallocate") ? (errno = EDQUOT, -1) : REAL(fallocate)(file, mode, offset, size);
}

int fcntl(int file, int command, ...) {
  va_list rest;
  va_start(rest, command);
  struct flock* lock = va_arg(rest, struct flock*);
  va_end(rest);
  if ((command == F_SETLKW || command == F_SETLK) && is_named(file, "study.h5"))
    holds_lock = lock->l_type == F_WRLCK;
  return REAL(fcntl)(file, command, lock);
}

int statfs(const char* path, struct statfs* found) {
  const int status = REAL(statfs)(path, found);
  if (getenv("NFS") && strstr(path, "study.h5")) found->f_type = 0x6969;
  return status;
}

FILE* setmntent(const char* path, const char* mode) {
  if (!getenv("NFS")) return REAL(setmntent)(path, mode);
  FILE* table = tmpfile();
  fprintf(table, "/dev/root / ext4 rw 0 0\nserver:/home %s nfs4 %s 0 0\n", get_current_dir_name(),
          getenv("NFS"));
  rewind(table);
  return table;
}
