/* Tests the objectives, the least powers and the warm-up for them, on problems whose answers can be worked out by hand. */
#include <stdlib.h>

#include "solving.h"

static void test_max_min(void) {
    fastrate_problem problem = problem_of(2, VALUES(1, 0, 0, 3));
    problem.total_power = VALUES(4);
    problem.objective = FASTRATE_MAX_MIN;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 2) && holds(power, VALUES(3, 1)) && results[0].slots == 0);

    problem.gains = VALUES(1, 0, 0, 1, /**/ 3, 0, 0, 5);
    problem.weights = VALUES(1, 2);
    CHECK(solve_batch(&problem, 2) == FASTRATE_OK && proves(0, 1) && proves(1, 2) && holds(power, VALUES(1, 3, 1, 3)));
}

static void test_proportional_fairness(void) {
    fastrate_problem problem = problem_of(2, VALUES(1, 0, 0, 1));
    problem.total_power = VALUES(2 * (sqrt(2) - 1));
    problem.objective = FASTRATE_PROPORTIONAL_FAIR;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 2 * log(0.5)) && holds(rates, VALUES(0.5, 0.5)));

    problem.gains = VALUES(1, 0, 0, 0);
    problem.total_power = VALUES(3);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, log(2)));
    CHECK(says(0, "left out"));

    /* Link 1 could have a rate, but the water does not reach it. */
    problem.gains = VALUES(1, 0, 0, 0.01);
    options.method = FASTRATE_WATERFILLING;
    CHECK(solve(&problem) == FASTRATE_OK && results[0].status == FASTRATE_FEASIBLE && holds(power, VALUES(3, 0)));
    CHECK(results[0].objective == -INFINITY && results[0].gap == INFINITY);
    options.method = FASTRATE_AUTO;
}

static void test_efficiencies(void) {
    /* log2(1 + p) / (1 + p) is largest at p = e - 1. */
    const double best = exp(1) - 1, efficiency = log2(exp(1)) / exp(1);
    fastrate_problem problem = problem_of(2, VALUES(1, 0, 0, 1));
    problem.max_power = VALUES(15);
    problem.objective = FASTRATE_ENERGY_EFFICIENCY;
    problem.inefficiency = VALUES(2);
    problem.circuit_power = VALUES(1, 3);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, efficiency / 2) && holds(power, VALUES(best, best)));
    problem.objective = FASTRATE_SUM_ENERGY_EFFICIENCY;
    problem.inefficiency = problem.circuit_power;
    CHECK(solve_batch(&problem, 1) == FASTRATE_OK && proves(0, efficiency + efficiency / 3) && holds(power, VALUES(best, best)));

    /* None of the fields stays for the next problem. */
    problem.inefficiency = NONE;
    problem.circuit_power = VALUES(1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 2 * efficiency));
    problem.circuit_power = NONE;
    REFUSED(solve(&problem), "needs a circuitPower");
    problem.objective = FASTRATE_SUM_RATE;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 8));
}

static void test_least_power(void) {
    /* A bit for each needs p = 1 + p / 2. */
    fastrate_problem problem = problem_of(2, VALUES(1, 0.5, 0.5, 1));
    problem.max_power = VALUES(9);
    problem.min_rates = VALUES(1);
    options.method = FASTRATE_LEAST_POWER;
    CHECK(solve(&problem) == FASTRATE_OK && holds(power, VALUES(2, 2)) && holds(rates, VALUES(1, 1)));
    CHECK(results[0].status == FASTRATE_FEASIBLE && results[0].method == FASTRATE_LEAST_POWER);
    problem.max_power = VALUES(1.9);
    CHECK(solve(&problem) == FASTRATE_OK && results[0].status == FASTRATE_INFEASIBLE);
    options.method = FASTRATE_AUTO;
}

static void test_bad_input(void) {
    fastrate_problem problem = problem_of(2, VALUES(1, 0, 0, 1));
    problem.max_power = VALUES(1);
    problem.objective = -1;
    REFUSED(solve(&problem), "objective is -1");
    problem.objective = FASTRATE_SUM_ENERGY_EFFICIENCY + 1;
    REFUSED(solve_batch(&problem, 1), "objective is 5");
    problem.objective = FASTRATE_MAX_MIN;
    problem.weights = VALUES(0);
    REFUSED(solve(&problem), "All weights are 0");
    problem.weights = NONE;
    problem.objective = FASTRATE_ENERGY_EFFICIENCY;
    problem.circuit_power = (fastrate_values){NULL, 2};
    REFUSED(solve(&problem), "circuit_power is null");
    problem.circuit_power = VALUES(1, -1);
    REFUSED(solve(&problem), "circuitPower[1] is -1");
    problem.circuit_power = VALUES(1);
    problem.inefficiency = VALUES(1, 1, 1);
    REFUSED(solve(&problem), "inefficiency has 3");
    problem.inefficiency = NONE;
    problem.time_sharing = 1;
    REFUSED(solve(&problem), "timeSharing does not go with");
    REFUSED(fastrate_warm_up_for(solver, &problem, NULL), "timeSharing does not go with");
    REFUSED(fastrate_warm_up_for(solver, NULL, NULL), "problem is null");
}

/* Each kind has a new solver, which no other has warmed, and its solves have gains that the warm-up did not see. */
static void test_a_warm_solve_allocates_nothing(int32_t objective, int32_t time_sharing, int32_t carriers) {
    enum { LINKS = 3, SOLVES = 12 };
    double gains[2 * LINKS * LINKS + SOLVES], schedule[(LINKS + 1) * (1 + 2 * LINKS)];
    for (size_t i = 0; i < COUNT(gains); i++) {
        gains[i] = 0.05 + rand() / (double)RAND_MAX;
    }

    const fastrate_budget shared = {INDICES(1, 2), 1.2, NONE};
    fastrate_problem problem = problem_of(LINKS, (fastrate_values){gains, (size_t)(carriers * LINKS * LINKS)});
    problem.carriers = carriers;
    problem.noise = VALUES(0.1);
    problem.max_power = problem.circuit_power = VALUES(1);
    problem.min_rates = VALUES(0.02);
    problem.budgets = &shared;
    problem.budget_count = 1;
    problem.objective = objective;
    problem.time_sharing = time_sharing;
    fastrate_options timed = FASTRATE_OPTIONS_INIT;
    timed.time_limit_us = 50000;
    timed.warm_start = 1;

    fastrate_solver *fresh;
    int64_t before = 0, after = 0, errors = 0;
    CHECK(fastrate_create(LINKS, &fresh) == FASTRATE_OK && fastrate_warm_up_for(fresh, &problem, &timed) == FASTRATE_OK);
    fastrate_heap_statistics(&before, NULL);
    for (int round = 0; round < SOLVES; round++) {
        problem.gains.data++;
        errors += fastrate_solve_schedule(fresh, &problem, &timed, NULL, power, rates, prepare(&problem), schedule,
                                          fastrate_schedule_length(&problem), results);
        errors += !results[0].has_allocation;
    }
    fastrate_heap_statistics(&after, NULL);
    CHECK(errors == 0 && before > 0 && after == before);
    if (errors != 0 || after != before) {
        printf("  objective %d, time_sharing %d, %d carriers: %d errors and %ld bytes\n", objective, time_sharing, carriers,
               (int)errors, (long)(after - before));
    }
    CHECK(fastrate_destroy(fresh) == FASTRATE_OK);
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(2, &solver) == FASTRATE_OK);
    test_max_min();
    test_proportional_fairness();
    test_efficiencies();
    test_least_power();
    test_bad_input();
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    for (int32_t carriers = 1; carriers <= 2; carriers++) {
        for (int32_t objective = FASTRATE_SUM_RATE; objective <= FASTRATE_SUM_ENERGY_EFFICIENCY; objective++) {
            test_a_warm_solve_allocates_nothing(objective, 0, carriers);
            if (objective <= FASTRATE_PROPORTIONAL_FAIR) {
                test_a_warm_solve_allocates_nothing(objective, 1, carriers);
            }
        }
    }
    return report("C, objectives");
}
