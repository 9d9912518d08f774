/* Solves the three-link example by both global methods, then a downlink on two carriers, and then a fair schedule.
 *
 *     cc example.c -I include -L lib -lfastrate -Wl,-rpath,"$PWD/lib" -o example
 */
#include <stdio.h>

#include "fastrate.h"

static int solve(fastrate_solver *solver, int32_t method) {
    const double gains[] = {10.01, 10, 0.01, 0.11, 0.5, 0.06, 1e-5, 1e-6, 0.41};
    const double noise = 0.1, total_power = 1;

    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = 3;
    problem.gains = (fastrate_values){gains, 9};
    problem.noise = (fastrate_values){&noise, 1};
    problem.total_power = (fastrate_values){&total_power, 1};

    fastrate_options options = FASTRATE_OPTIONS_INIT;
    options.method = method;

    double power[3];
    fastrate_result result = FASTRATE_RESULT_INIT;
    if (fastrate_solve(solver, &problem, &options, NULL, power, NULL, 3, &result) != FASTRATE_OK) {
        fprintf(stderr, "%s\n", fastrate_last_error());
        return 1;
    }

    printf("%.6f bit/s/Hz (at most %.6f) with powers %.4f %.4f %.4f\n", result.objective, result.upper_bound, power[0],
           power[1], power[2]);
    return result.status != FASTRATE_OPTIMAL;
}

static int solve_downlink(fastrate_solver *solver) {
    /* Two carriers, each with a row for each of three users and a column for each of two stations. */
    const double gains[] = {9, 0.2, 4, 1, 0.5, 6, /* the second carrier */ 2, 0.3, 7, 0.4, 0.1, 3};
    const double noise = 0.1, station_power = 1;
    const int32_t near_the_edge[] = {1, 2};
    const fastrate_budget shared = {{near_the_edge, 2}, 1.2, {NULL, 0}};

    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = 3;
    problem.stations = 2;
    problem.carriers = 2;
    problem.gains = (fastrate_values){gains, 2 * 3 * 2};
    problem.noise = (fastrate_values){&noise, 1};
    problem.station_power = (fastrate_values){&station_power, 1};
    problem.budgets = &shared;
    problem.budget_count = 1;

    double power[2 * 3], rates[3];
    fastrate_result result = FASTRATE_RESULT_INIT;
    if (fastrate_solve(solver, &problem, NULL, NULL, power, rates, 2 * 3, &result) != FASTRATE_OK) {
        fprintf(stderr, "%s\n", fastrate_last_error());
        return 1;
    }

    printf("The users get %.4f, %.4f and %.4f bit/s/Hz\n", rates[0], rates[1], rates[2]);
    return result.status != FASTRATE_OPTIMAL;
}

static int solve_schedule(fastrate_solver *solver) {
    const double gains[] = {3, 8, 8, 15}, one = 1;

    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = 2;
    problem.gains = (fastrate_values){gains, 4};
    problem.noise = problem.max_power = (fastrate_values){&one, 1};
    problem.objective = FASTRATE_MAX_MIN;
    problem.time_sharing = 1;

    /* Room for K + 1 slots, each a share of the time and then K powers. */
    double power[2], schedule[3 * 3];
    fastrate_result result = FASTRATE_RESULT_INIT;
    if (fastrate_solve_schedule(solver, &problem, NULL, NULL, power, NULL, 2, schedule, 3 * 3, &result) != FASTRATE_OK) {
        fprintf(stderr, "%s\n", fastrate_last_error());
        return 1;
    }

    for (const double *slot = schedule; slot < schedule + 3 * result.slots; slot += 3) {
        printf("%.0f%% of the time: powers %.2f and %.2f\n", 100 * slot[0], slot[1], slot[2]);
    }

    return result.status != FASTRATE_OPTIMAL;
}

int main(void) {
    fastrate_solver *solver;
    if (!fastrate_cpu_is_supported() || fastrate_create(3, &solver) != FASTRATE_OK) {
        return 1;
    }

    int failed = solve(solver, FASTRATE_PRICES) || solve(solver, FASTRATE_DC) || solve_downlink(solver) || solve_schedule(solver);
    fastrate_destroy(solver);
    return failed;
}
