/* What the host tests share: processes and their memory. Include it first. */
#ifndef HOST_H
#define HOST_H

#define _GNU_SOURCE
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../c/recipes.h"

static inline pid_t start_child(void) {
  pid_t child;
  fflush(NULL);
  child = fork();
  CHECK(child >= 0);
  /* A child that hangs fails the test instead of holding it up for ever. */
  if (child == 0) alarm(600);
  return child;
}

/* The child's exit code, or minus the signal that ended it. */
static inline int end_of(pid_t child) {
  int status;
  CHECK(waitpid(child, &status, 0) == child);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

/* The size of this process's address space. */
static inline size_t mapped_bytes(void) {
  FILE *file = fopen("/proc/self/statm", "r");
  size_t pages = 0;
  CHECK(file && fscanf(file, "%zu", &pages) == 1);
  fclose(file);
  return pages * (size_t)sysconf(_SC_PAGESIZE);
}

/* Leaves the address space `room` bytes to grow. */
static inline void cap_memory(size_t room) {
  struct rlimit cap;
  CHECK(getrlimit(RLIMIT_AS, &cap) == 0);
  cap.rlim_cur = mapped_bytes() + room;
  CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
}

#endif
