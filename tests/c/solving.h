/* A solver, its buffers, and short ways to state a problem and to check its answer. */
#include <math.h>

#include "check.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define VALUES(...) ((fastrate_values){(const double[]){__VA_ARGS__}, COUNT(((const double[]){__VA_ARGS__}))})
#define INDICES(...) ((fastrate_indices){(const int32_t[]){__VA_ARGS__}, COUNT(((const int32_t[]){__VA_ARGS__}))})
#define NONE ((fastrate_values){NULL, 0})

enum { ROOM = 64, UNTOUCHED = -7 };
static fastrate_solver *solver;
static fastrate_options options = FASTRATE_OPTIONS_INIT;
static fastrate_result results[4];
static double power[ROOM], rates[ROOM];

static fastrate_problem problem_of(int32_t links, fastrate_values gains) {
    static const double one = 1;
    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = links;
    problem.gains = gains;
    problem.noise = (fastrate_values){&one, 1};
    return problem;
}

static size_t prepare(const fastrate_problem *problem) {
    for (int i = 0; i < ROOM; i++) {
        power[i] = rates[i] = UNTOUCHED;
    }
    results[0] = (fastrate_result)FASTRATE_RESULT_INIT;
    return (size_t)(problem->links * (problem->carriers > 0 ? problem->carriers : 1));
}

static inline int32_t solve(const fastrate_problem *problem) {
    return fastrate_solve(solver, problem, &options, NULL, power, rates, prepare(problem), results);
}

static inline int32_t solve_batch(const fastrate_problem *problem, size_t count) {
    return fastrate_solve_batch(solver, problem, &options, count, power, rates, count * prepare(problem), results);
}

static inline int proves(size_t index, double optimum) {
    return results[index].status == FASTRATE_OPTIMAL && fabs(results[index].objective - optimum) < 1e-5
        && results[index].upper_bound >= optimum - 1e-12;
}

/* It also checks that nothing was written beyond them. */
static inline int holds(const double *buffer, fastrate_values expected) {
    int same = buffer[expected.count] == UNTOUCHED;
    for (size_t i = 0; i < expected.count; i++) {
        same &= fabs(buffer[i] - expected.data[i]) < 2e-2;
    }
    return same;
}

static inline int says(size_t index, const char *words) {
    char message[200];
    return fastrate_message(solver, index, message, sizeof message) == FASTRATE_OK && strstr(message, words);
}
