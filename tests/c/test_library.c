/* Tests the C library through its header alone. It uses only what the first release had, and is also built with that header. */
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "check.h"

enum { LARGE = 100 };
static const double three_links[] = {10.01, 10, 0.01, 0.11, 0.5, 0.06, 1e-5, 1e-6, 0.41}, noise = 0.1, one = 1;
static double fading[LARGE * LARGE];

static fastrate_problem problem_of(int32_t links, const double *gains) {
    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = links;
    problem.gains = (fastrate_values){gains, (size_t)(links * links)};
    problem.noise = (fastrate_values){&noise, 1};
    problem.total_power = (fastrate_values){&one, 1};
    return problem;
}

static void test_every_method(fastrate_solver *solver) {
    const double expected[] = {7.281595, 7.281595, 7.281595, 7.281595, 6.659639, 3.267006, 2.553658, 3.265901, 7.280321};
    fastrate_problem problem = problem_of(3, three_links);
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    for (options.method = FASTRATE_AUTO; options.method <= FASTRATE_FP; options.method++) {
        double power[3], rates[3];
        fastrate_result result = FASTRATE_RESULT_INIT;
        CHECK(fastrate_solve(solver, &problem, &options, NULL, power, rates, 3, &result) == FASTRATE_OK);
        CHECK(result.status == (options.method <= FASTRATE_DC ? FASTRATE_OPTIMAL : FASTRATE_FEASIBLE));
        CHECK(fabs(rates[0] + rates[1] + rates[2] - result.objective) < 1e-12);
        CHECK(options.method >= FASTRATE_WMMSE ? result.objective > 6 : fabs(result.objective - expected[options.method]) < 1e-6);
    }
}

static void test_every_constraint(fastrate_solver *solver) {
    /* Link 1 needs a power of 1 for its bit. Link 0 is held to 5 and gets log2(1 + 15 / (2 * 2.5)) = 2, weighted 3. */
    const double gains[] = {3, 0, 0, 2}, total = 6, limits[] = {5, 9}, weights[] = {3, 0}, gap = 2, self[] = {0.3, 0};
    double least[] = {0, 1}, power[2];
    fastrate_problem problem = problem_of(2, gains);
    problem.noise = (fastrate_values){&one, 1};
    problem.total_power = (fastrate_values){&total, 1};
    problem.max_power = (fastrate_values){limits, 2};
    problem.weights = (fastrate_values){weights, 2};
    problem.min_rates = (fastrate_values){least, 2};
    problem.sinr_gap = (fastrate_values){&gap, 1};
    problem.self_interference = (fastrate_values){self, 2};
    fastrate_result result = FASTRATE_RESULT_INIT;
    CHECK(fastrate_solve(solver, &problem, NULL, NULL, power, NULL, 2, &result) == FASTRATE_OK);
    CHECK(fabs(result.objective - 6) < 1e-6 && fabs(power[1] - 1) < 1e-6);

    char message[200], cut[4];
    least[1] = 9;
    CHECK(fastrate_solve(solver, &problem, NULL, NULL, power, NULL, 2, &result) == FASTRATE_OK);
    CHECK(result.status == FASTRATE_INFEASIBLE && !result.has_allocation);
    CHECK(fastrate_message(solver, 0, message, sizeof message) == FASTRATE_OK && strstr(message, "link 1"));
    CHECK(fastrate_message(solver, 0, cut, sizeof cut) == FASTRATE_OK && strlen(cut) == 3);
    REFUSED(fastrate_message(solver, 1, message, sizeof message), "index");
    REFUSED(fastrate_message(solver, 0, NULL, 9), "null");
}

static void test_bad_arguments(fastrate_solver *solver) {
    double power[3];
    fastrate_solver *other;
    fastrate_problem good = problem_of(3, three_links), bad = good;
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    fastrate_result result = FASTRATE_RESULT_INIT, unsized = {0};
    REFUSED(fastrate_create(3, NULL), "null");
    REFUSED(fastrate_create(0, &other), "maxLinks");
    REFUSED(fastrate_solve(NULL, &good, NULL, NULL, power, NULL, 3, &result), "solver is null");
    REFUSED(fastrate_solve(solver, NULL, NULL, NULL, power, NULL, 3, &result), "problem is null");
    REFUSED(fastrate_solve(solver, &good, NULL, NULL, NULL, NULL, 3, &result), "power is null");
    REFUSED(fastrate_solve(solver, &good, NULL, NULL, power, NULL, 2, &result), "power has 2");
    REFUSED(fastrate_solve(solver, &good, NULL, NULL, power, NULL, 3, NULL), "result is null");
    REFUSED(fastrate_solve(solver, &good, NULL, NULL, power, NULL, 3, &unsized), "struct_size");
    bad.gains.count = 4;
    REFUSED(fastrate_solve(solver, &bad, NULL, NULL, power, NULL, 3, &result), "gains has 4");
    bad.gains = (fastrate_values){NULL, 9};
    REFUSED(fastrate_solve(solver, &bad, NULL, NULL, power, NULL, 3, &result), "gains is null");
    bad.links = -3;
    REFUSED(fastrate_solve(solver, &bad, NULL, NULL, power, NULL, 3, &result), "links is -3");
    options.method = 99;
    REFUSED(fastrate_solve(solver, &good, &options, NULL, power, NULL, 3, &result), "method");

    struct { fastrate_options known; int64_t added; } newer = {FASTRATE_OPTIONS_INIT, 0};
    newer.known.struct_size = sizeof newer;
    CHECK(fastrate_solve(solver, &good, &newer.known, NULL, power, NULL, 3, &result) == FASTRATE_OK);
    newer.added = 1;
    REFUSED(fastrate_solve(solver, &good, &newer.known, NULL, power, NULL, 3, &result), "newer release");

    CHECK(fastrate_create(3, &other) == FASTRATE_OK && fastrate_destroy(other) == FASTRATE_OK);
    REFUSED(fastrate_destroy(other), "destroyed");
    CHECK(fastrate_destroy(NULL) == FASTRATE_OK);
}

static void test_what_follows_a_problem_is_not_read(fastrate_solver *solver) {
    double power[3];
    fastrate_result result = FASTRATE_RESULT_INIT;
    struct { fastrate_problem problem; char after[256]; } memory;
    memset(&memory, 0xff, sizeof memory);
    memory.problem = problem_of(3, three_links);
    CHECK(fastrate_solve(solver, &memory.problem, NULL, NULL, power, NULL, 3, &result) == FASTRATE_OK);
    memory.problem.struct_size += 8;
    CHECK(fastrate_solve(solver, &memory.problem, NULL, NULL, power, NULL, 3, &result) == FASTRATE_ERROR_ARGUMENT);
}

static void test_a_result_is_written_to_its_own_size(fastrate_solver *solver) {
    double power[3];
    fastrate_problem problem = problem_of(3, three_links);
    struct { fastrate_result known; int64_t after[2]; } memory = {FASTRATE_RESULT_INIT, {-1, -1}};
    CHECK(fastrate_solve(solver, &problem, NULL, NULL, power, NULL, 3, &memory.known) == FASTRATE_OK);
    CHECK(memory.known.struct_size == sizeof memory.known && memory.known.seconds > 0 && memory.after[0] == -1);
    memory.known.struct_size = sizeof memory;
    CHECK(fastrate_solve(solver, &problem, NULL, NULL, power, NULL, 3, &memory.known) == FASTRATE_OK);
    CHECK(memory.known.status == FASTRATE_OPTIMAL && memory.after[0] == 0 && memory.after[1] == 0);
}

static void test_batch(fastrate_solver *solver) {
    double gains[18], power[6];
    memcpy(gains, three_links, sizeof three_links);
    memcpy(gains + 9, three_links, sizeof three_links);
    gains[1] = NAN;
    fastrate_problem problem = problem_of(3, gains);
    problem.gains.count = 18;
    fastrate_result results[2] = {FASTRATE_RESULT_INIT, FASTRATE_RESULT_INIT};
    CHECK(fastrate_solve_batch(solver, &problem, NULL, 2, power, NULL, 6, results) == FASTRATE_OK);
    CHECK(results[0].status == FASTRATE_INVALID && results[1].status == FASTRATE_OPTIMAL && fabs(power[3] - 0.635422) < 1e-5);
    REFUSED(fastrate_solve_batch(solver, &problem, NULL, 1, power, NULL, 3, results), "gains has 18");
}

static void test_warm_solves_allocate_nothing(fastrate_solver *solver) {
    double power[32];
    int64_t before, after, errors = 0;
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    fastrate_result result = FASTRATE_RESULT_INIT;
    options.time_limit_us = 200;
    options.warm_start = 1;
    CHECK(fastrate_warm_up(solver, &options) == FASTRATE_OK && fastrate_heap_statistics(&before, NULL) == FASTRATE_OK);
    for (int slot = 0; slot < 500; slot++) {
        fastrate_problem problem = problem_of(1 + slot % 32, fading + slot);
        errors += fastrate_solve(solver, &problem, &options, NULL, power, NULL, (size_t)problem.links, &result);
        errors += !result.has_allocation;
    }
    CHECK(fastrate_heap_statistics(&after, NULL) == FASTRATE_OK && before > 0 && after == before && errors == 0);
}

static void *solve_for_ever(void *solver) {
    static double power[LARGE];
    static fastrate_result result = FASTRATE_RESULT_INIT;
    fastrate_problem problem = problem_of(LARGE, fading);
    while (fastrate_solve(solver, &problem, NULL, NULL, power, NULL, LARGE, &result) == FASTRATE_ERROR_BUSY) {
    }
    return &result;
}

static void test_a_second_thread_is_refused_but_can_cancel(fastrate_solver *solver) {
    pthread_t thread;
    void *result;
    char text[8];
    pthread_create(&thread, NULL, solve_for_ever, solver);
    while (fastrate_message(solver, 0, text, sizeof text) != FASTRATE_ERROR_BUSY) {
    }
    CHECK(fastrate_destroy(solver) == FASTRATE_ERROR_BUSY);
    while (fastrate_message(solver, 0, text, sizeof text) == FASTRATE_ERROR_BUSY) {
        fastrate_cancel(solver);
    }
    pthread_join(thread, &result);
    CHECK(((fastrate_result *)result)->status == FASTRATE_CANCELLED && ((fastrate_result *)result)->has_allocation);
}

int main(void) {
    fastrate_solver *solver;
    for (int i = 0; i < LARGE * LARGE; i++) {
        fading[i] = -log((rand() + 1.0) / (RAND_MAX + 1.0));
    }

    CHECK(strchr(fastrate_version(), '.') && *fastrate_last_error() == 0);
    CHECK(fastrate_create(LARGE, &solver) == FASTRATE_OK);
    /* First, or another test would do the warm-up's work for it. */
    test_warm_solves_allocate_nothing(solver);
    test_a_second_thread_is_refused_but_can_cancel(solver);
    test_every_method(solver);
    test_every_constraint(solver);
    test_bad_arguments(solver);
    test_what_follows_a_problem_is_not_read(solver);
    test_a_result_is_written_to_its_own_size(solver);
    test_batch(solver);
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C");
}
