#if !defined _WIN32 && !defined _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif
#include "job.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <process.h>
#include <windows.h>
#else
#include <pthread.h>
#include <signal.h>
#include <time.h>
#endif

enum { WAIT_MILLISECONDS = 50, STACK_BYTES = 8 << 20 };

/* The lock guards `stop`, `done` and `stage`. The rest is the thread's until it is joined. */
static struct {
  int stop, done, has_thread;
  char stage[STAGE_BYTES], message[1024];
  job_input input;
  void *copies;
  copula_status status;
  copula_model *model;
} job;

static void perform(void);

#ifdef _WIN32
static SRWLOCK mutex = SRWLOCK_INIT;
static CONDITION_VARIABLE ended = CONDITION_VARIABLE_INIT;
static HANDLE thread;

static void lock(void) { AcquireSRWLockExclusive(&mutex); }
static void unlock(void) { ReleaseSRWLockExclusive(&mutex); }
static void announce_end(void) { WakeConditionVariable(&ended); }
static void await_end(void) { SleepConditionVariableSRW(&ended, &mutex, WAIT_MILLISECONDS, 0); }

static unsigned __stdcall run(void *unused) { return (void)unused, perform(), 0; }

static int start_thread(void) {
  thread = (HANDLE)_beginthreadex(NULL, STACK_BYTES, run, NULL, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
  return thread != NULL;
}

static void join_thread(void) {
  WaitForSingleObject(thread, INFINITE);
  CloseHandle(thread);
}
#else
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t ended = PTHREAD_COND_INITIALIZER;
static pthread_t thread;

static void lock(void) { pthread_mutex_lock(&mutex); }
static void unlock(void) { pthread_mutex_unlock(&mutex); }
static void announce_end(void) { pthread_cond_signal(&ended); }

static void await_end(void) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += WAIT_MILLISECONDS * 1000000L;
  until.tv_sec += until.tv_nsec / 1000000000;
  until.tv_nsec %= 1000000000;
  pthread_cond_timedwait(&ended, &mutex, &until);
}

static void *run(void *unused) { return perform(), unused; }

/* The thread blocks all signals, which are for the host's own threads. */
static int start_thread(void) {
  sigset_t all, before;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return 0;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int started = pthread_create(&thread, &attributes, run, NULL) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return started;
}

static void join_thread(void) { pthread_join(thread, NULL); }
#endif

static int watch(void *unused, const char *stage) {
  (void)unused;
  lock();
  snprintf(job.stage, sizeof job.stage, "%s", stage);
  int stop = job.stop;
  unlock();
  return stop;
}

static void perform(void) {
  const job_input in = job.input;
  size_t length;
  copula_language("matlab");
  copula_watch(watch, NULL);
  job.status = in.is_fit ? copula_fit(in.values, in.rows, in.dim, COPULA_COL_MAJOR, in.options, &job.model)
                         : copula_create(in.dim, in.options, in.values, in.rows, &job.model);
  /* The host needs the model's bytes, which can take long too. The model keeps them until then. */
  if (job.status == COPULA_OK) job.status = copula_model_to_bytes(job.model, NULL, 0, &length);
  copula_watch(NULL, NULL);
  snprintf(job.message, sizeof job.message, "%s", copula_last_error());
  lock();
  job.done = 1;
  announce_end();
  unlock();
}

int start_job(job_input input) {
  size_t bytes = input.rows * (input.is_fit ? input.dim : 1) * sizeof(double);
  stop_job();
  char *copies = job.copies = malloc(bytes + strlen(input.options) + 1);
  if (!copies) return 0;
  job.input = input;
  if (bytes > 0) job.input.values = memcpy(copies, input.values, bytes);
  job.input.options = strcpy(copies + bytes, input.options);
  job.has_thread = start_thread();
  if (!job.has_thread) perform();
  return 1;
}

int job_has_ended(char stage[STAGE_BYTES]) {
  lock();
  if (job.copies && !job.done) await_end();
  int done = job.done || !job.copies;
  memcpy(stage, job.stage, STAGE_BYTES);
  unlock();
  return done;
}

copula_status take_result(copula_model **model, const char **message) {
  *model = job.model;
  job.model = NULL;
  int is_lost = job.status == COPULA_OK && !*model;
  *message = is_lost ? "the work was stopped by another fit or by clear" : job.message;
  return is_lost ? COPULA_ERROR_INTERRUPTED : job.status;
}

void stop_job(void) {
  lock();
  job.stop = 1;
  unlock();
  if (job.has_thread) join_thread();
  copula_model_free(job.model);
  free(job.copies);
  memset(&job, 0, sizeof job);
}
