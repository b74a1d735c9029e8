/* A long call runs on a thread of its own, while R's thread waits, shows the progress and looks for
 * interrupts. After one, the job is abandoned: its watcher stops it, it frees its result, and a
 * later call lets go of its inputs. No thread is kept for the next job, which would hang a forked
 * child.
 */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "bridge.h"

enum { POLL_NANOSECONDS = 50000000, STACK_BYTES = 8 << 20 };

typedef struct job {
  task work;
  copula_status status;
  char message[4096];
  SEXP inputs;
  pid_t process;
  pthread_t thread;
  pthread_mutex_t lock; /* guards `done`, `abandoned` and `stage` */
  pthread_cond_t ended;
  bool done, abandoned, threaded;
  char stage[64];
  progress line;
  struct job *next;
} job;

/* Only R's thread uses this list. */
static job *abandoned_jobs;

static int watch(void *argument, const char *stage) {
  job *self = argument;
  pthread_mutex_lock(&self->lock);
  snprintf(self->stage, sizeof self->stage, "%s", stage);
  bool abandoned = self->abandoned;
  pthread_mutex_unlock(&self->lock);
  return abandoned;
}

static void *perform(void *argument) {
  job *self = argument;
  copula_language("r");
  copula_watch(watch, self);
  self->status = self->work.run(&self->work);
  copula_watch(NULL, NULL);
  /* The text of a failure belongs to the thread that met it. */
  if (self->status != COPULA_OK) {
    const char *cause = self->work.cause ? self->work.cause : copula_last_error();
    strncpy(self->message, cause, sizeof self->message - 1);
  }
  pthread_mutex_lock(&self->lock);
  if (self->abandoned) self->work.discard(self->work.result);
  self->done = true;
  pthread_cond_signal(&self->ended);
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

/* The thread blocks all signals, since R's handlers must run on R's thread. */
static void start(job *self) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) == 0) {
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
#ifndef _WIN32
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
#endif
    self->threaded = pthread_create(&self->thread, &attributes, perform, self) == 0;
#ifndef _WIN32
    pthread_sigmask(SIG_SETMASK, &before, NULL);
#endif
    pthread_attr_destroy(&attributes);
  }
  if (!self->threaded) perform(self);
}

static bool ends_within(job *self, long nanoseconds) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += nanoseconds;
  until.tv_sec += until.tv_nsec / 1000000000;
  until.tv_nsec %= 1000000000;
  pthread_mutex_lock(&self->lock);
  if (!self->done) pthread_cond_timedwait(&self->ended, &self->lock, &until);
  bool done = self->done;
  pthread_mutex_unlock(&self->lock);
  return done;
}

static void release(job *self) {
  if (self->process == getpid()) {
    if (self->threaded) pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->ended);
    pthread_mutex_destroy(&self->lock);
  }
  R_ReleaseObject(self->inputs);
  free(self);
}

/* A forked child has none of its parent's threads, and must not touch their locks. */
static void release_abandoned(void) {
  for (job **link = &abandoned_jobs; *link;) {
    job *old = *link;
    if (old->process != getpid() || ends_within(old, 0)) {
      *link = old->next;
      release(old);
    } else {
      link = &old->next;
    }
  }
}

static SEXP await(void *argument) {
  job *self = argument;
  char stage[sizeof self->stage];
  while (!ends_within(self, POLL_NANOSECONDS)) {
    R_CheckUserInterrupt();
    pthread_mutex_lock(&self->lock);
    memcpy(stage, self->stage, sizeof stage);
    pthread_mutex_unlock(&self->lock);
    show_progress(&self->line, stage);
  }
  return R_NilValue;
}

static void abandon(void *argument, Rboolean interrupted) {
  job *self = argument;
  erase_progress(&self->line);
  if (!interrupted) return;
  pthread_mutex_lock(&self->lock);
  if (self->done) self->work.discard(self->work.result);
  self->abandoned = true;
  pthread_mutex_unlock(&self->lock);
  self->next = abandoned_jobs;
  abandoned_jobs = self;
}

task run_task(task work, SEXP inputs) {
  release_abandoned();
  SEXP unwinding = PROTECT(R_MakeUnwindCont());
  R_PreserveObject(inputs);
  job *self = malloc(sizeof *self);
  if (!self) {
    R_ReleaseObject(inputs);
    fail(COPULA_ERROR_MEMORY, "out of memory");
  }
  *self = (job){.work = work, .inputs = inputs, .process = getpid(), .line = new_progress(work.doing)};
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->ended, NULL);
  start(self);
  R_UnwindProtect(await, self, abandon, self, unwinding);
  UNPROTECT(1);

  char message[sizeof self->message];
  copula_status status = self->status;
  memcpy(message, self->message, sizeof message);
  work = self->work;
  release(self);
  if (status != COPULA_OK) {
    work.discard(work.result);
    fail(status, message);
  }
  return work;
}
