/* Runs a call of the library on another thread, while MATLAB's thread watches for Ctrl-C. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>

#include "gateway.h"

/* The MEX interface has no way to ask for Ctrl-C. Each host has its own, and the other's is null. */
extern bool utIsInterruptPending(void) __attribute__((weak));
extern volatile sig_atomic_t octave_interrupt_state __attribute__((weak));

enum { POLL_NANOSECONDS = 50000000, SECOND = 1000000000 };

typedef struct job {
    fastrate_solver *solver;
    long_call call;
    void *arguments;
    pthread_mutex_t lock;
    pthread_cond_t finished;
    bool is_finished;
    int32_t code;
    char error[1024];
} job;

static void raise_error(int32_t code, const char *message) {
    const char *identifier = code == FASTRATE_ERROR_ARGUMENT ? "fastrate:badInput"
        : code == FASTRATE_ERROR_HIGHS ? "fastrate:highs"
        : code == FASTRATE_ERROR_MEMORY ? "fastrate:memory"
        : "fastrate:internal";
    mexErrMsgIdAndTxt(identifier, "%s", message);
}

void check(int32_t code) {
    if (code != FASTRATE_OK) {
        raise_error(code, fastrate_last_error());
    }
}

static bool is_interrupted(void) {
    return (utIsInterruptPending && utIsInterruptPending()) || (&octave_interrupt_state && octave_interrupt_state > 0);
}

static void *work(void *given) {
    job *own = given;
    own->code = own->call(own->solver, own->arguments);
    snprintf(own->error, sizeof own->error, "%s", fastrate_last_error());
    pthread_mutex_lock(&own->lock);
    own->is_finished = true;
    pthread_cond_signal(&own->finished);
    pthread_mutex_unlock(&own->lock);
    return NULL;
}

void run_call(fastrate_solver *solver, long_call call, void *arguments) {
    job own = {solver, call, arguments, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, false, FASTRATE_OK, ""};
    pthread_t worker;
    if (pthread_create(&worker, NULL, work, &own) != 0) {
        raise_error(FASTRATE_ERROR_MEMORY, "A thread could not be started.");
    }

    pthread_mutex_lock(&own.lock);
    while (!own.is_finished) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / SECOND;
        until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % SECOND;
        pthread_cond_timedwait(&own.finished, &own.lock, &until);
        if (is_interrupted()) {
            fastrate_cancel(solver);
        }
    }

    pthread_mutex_unlock(&own.lock);
    pthread_join(worker, NULL);
    if (own.code != FASTRATE_OK) {
        raise_error(own.code, own.error);
    }
}
