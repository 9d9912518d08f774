/* Times fastrate_solve as a C program calls it. overhead.py loads this, so that both sides run in turn in one process. */
#define _POSIX_C_SOURCE 200809L
#include <time.h>

#include "fastrate.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Returns the seconds that `count` solves take on a reused solver, or -1. weights may be null. */
double time_solves(int32_t links, size_t count, const double *gains, const double *weights, double noise, double limit) {
    enum { MOST_LINKS = 64 };
    static fastrate_solver *solver;
    double power[MOST_LINKS], rates[MOST_LINKS];
    size_t size = (size_t)links;
    int32_t failed = solver ? 0 : fastrate_create(MOST_LINKS, &solver);
    double started = now();
    for (size_t at = 0; at < count && !failed; at++) {
        fastrate_problem problem = FASTRATE_PROBLEM_INIT;
        fastrate_result result = FASTRATE_RESULT_INIT;
        problem.links = links;
        problem.gains = (fastrate_values){gains + at * size * size, size * size};
        problem.noise = (fastrate_values){&noise, 1};
        problem.max_power = (fastrate_values){&limit, 1};
        problem.weights = (fastrate_values){weights, weights ? size : 0};
        failed = fastrate_solve(solver, &problem, NULL, NULL, power, rates, size, &result);
    }

    return failed ? -1 : now() - started;
}
