/* Solves the reference cases, which reference_cases.py prints to standard input. */
#include <math.h>
#include <stdlib.h>

#include "check.h"

enum { MOST_LINKS = 64, MOST_POWERS = 4096, MOST_BUDGETS = 64, MOST_NUMBERS = 1 << 20, FEWEST_CASES = 170 };

static double numbers[MOST_NUMBERS];
static size_t used;

static fastrate_values read_numbers(void) {
    fastrate_values values = {numbers + used, 0};
    int is_read = scanf("%zu", &values.count) == 1 && values.count <= MOST_NUMBERS - used;
    for (size_t at = 0; is_read && at < values.count; at++) {
        is_read = scanf("%lf", &numbers[used++]) == 1;
    }
    if (!is_read) {
        exit(2);
    }
    return values;
}

/* The numbers are the limit, the links and their coefficients. */
static void add_budget(fastrate_problem *problem, fastrate_values given) {
    static fastrate_budget budgets[MOST_BUDGETS];
    static int32_t links[MOST_BUDGETS][MOST_LINKS];
    size_t index = problem->budget_count++, count = given.count / 2;
    if (index >= MOST_BUDGETS || count > MOST_LINKS) {
        exit(2);
    }
    for (size_t at = 0; at < count; at++) {
        links[index][at] = (int32_t)given.data[1 + at];
    }
    budgets[index] = (fastrate_budget){{links[index], count}, given.data[0], {given.data + 1 + count, count}};
    problem->budgets = budgets;
}

/* Returns the two ends of the optimum's range. */
static const double *read_problem(fastrate_problem *problem) {
    const struct { const char *name; fastrate_values *values; int32_t *whole; } fields[] = {
        {"gains", &problem->gains, NULL}, {"noise", &problem->noise, NULL}, {"totalPower", &problem->total_power, NULL},
        {"maxPower", &problem->max_power, NULL}, {"weights", &problem->weights, NULL}, {"minRates", &problem->min_rates, NULL},
        {"sinrGap", &problem->sinr_gap, NULL}, {"selfInterference", &problem->self_interference, NULL},
        {"maxSinr", &problem->max_sinr, NULL}, {"maxCarrierPower", &problem->max_carrier_power, NULL},
        {"inefficiency", &problem->inefficiency, NULL}, {"circuitPower", &problem->circuit_power, NULL},
        {"links", NULL, &problem->links}, {"carriers", NULL, &problem->carriers}, {"objective", NULL, &problem->objective},
        {"timeSharing", NULL, &problem->time_sharing}, {NULL, NULL, NULL}};
    used = 0;
    for (char name[32]; scanf("%31s", name) == 1;) {
        fastrate_values values = read_numbers();
        size_t at = 0;
        while (fields[at].name && strcmp(fields[at].name, name) != 0) {
            at++;
        }
        if (fields[at].values) {
            *fields[at].values = values;
        } else if (fields[at].whole) {
            *fields[at].whole = (int32_t)values.data[0];
        } else if (strcmp(name, "budget") == 0) {
            add_budget(problem, values);
        } else if (strcmp(name, "expect") == 0) {
            return values.data;
        } else {
            break;
        }
    }
    exit(2);
}

int main(void) {
    static double power[MOST_POWERS];
    fastrate_solver *solver;
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    options.absolute_gap = 1e-3;
    CHECK(fastrate_create(MOST_LINKS, &solver) == FASTRATE_OK);
    for (char name[128]; scanf("%127s", name) == 1;) {
        fastrate_problem problem = FASTRATE_PROBLEM_INIT;
        fastrate_result result = FASTRATE_RESULT_INIT;
        const double *range = read_problem(&problem);
        size_t length = (size_t)problem.links * (size_t)(problem.carriers ? problem.carriers : 1);
        int is_right = length <= MOST_POWERS
            && fastrate_solve(solver, &problem, &options, NULL, power, NULL, length, &result) == FASTRATE_OK
            && (isnan(range[0]) ? result.status == FASTRATE_INFEASIBLE
                : result.status == FASTRATE_OPTIMAL && result.gap <= 1e-3 && result.upper_bound >= range[0]
                    && result.objective <= range[1] + 1e-9);
        check(is_right, name, __LINE__);
    }
    CHECK(passed + failed > FEWEST_CASES);
    printf("The vectors have %d bits.\n", (int)fastrate_vector_bits());
    return report("C, reference cases");
}
