/* A proportional-fair scheduler for 7 cells of 10 users on 13 subbands. Three schemes see the same fading channels.
 * With a TABLE, such as lte-cqi, the rates are its steps.
 *
 *     cc scheduler.c -O2 -I include -L lib -lfastrate -lm -Wl,-rpath,"$PWD/lib" -o scheduler && ./scheduler [SLOTS [TABLE]]
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fastrate.h"

enum { CELLS = 7, USERS = 10 * CELLS, SUBBANDS = 13, POWERS = SUBBANDS * USERS, PATHS = POWERS * CELLS, SCHEMES = 3 };

/* The share of a path's amplitude, and of a user's average rate, that lasts into the next slot. */
static const double CORRELATION = 0.95, MEMORY = 0.99;

typedef struct scheme {
    const char *name;
    fastrate_solver *solver;
    fastrate_options options;
    double weights[USERS], delivered[USERS], seconds;
} scheme;

static double mean_gains[PATHS], gains[PATHS];
static double complex fades[PATHS];

static void check(int32_t code) {
    if (code != FASTRATE_OK) {
        fprintf(stderr, "%s\n", fastrate_last_error());
        exit(1);
    }
}

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

/* Rayleigh fading. A real scheduler would read its users' reports here. */
static void fade(double correlation) {
    for (int path = 0; path < PATHS; path++) {
        double size = sqrt(-(1 - correlation * correlation) * log(uniform()));
        fades[path] = correlation * fades[path] + size * cexp(6.283185307179586 * I * uniform());
        gains[path] = mean_gains[path] * creal(fades[path] * conj(fades[path]));
    }
}

static void schedule(scheme *own, fastrate_problem *problem) {
    double power[POWERS], rates[USERS];
    int32_t served[SUBBANDS * CELLS];
    fastrate_result result = FASTRATE_RESULT_INIT;
    problem->weights = (fastrate_values){own->weights, USERS};
    check(fastrate_solve(own->solver, problem, &own->options, NULL, power, rates, POWERS, &result));

    /* The grants: on subband n, station s sends to user k = served[n * CELLS + s] with power[n * USERS + k], unless k is -1. */
    check(fastrate_served_users(power, POWERS, problem->serving.data, USERS, CELLS, served, SUBBANDS * CELLS));

    /* With a table, that user gets the modulation and code of the row steps[n * USERS + k]. */
    int32_t steps[POWERS];
    if (problem->rate_table.count > 0) {
        check(fastrate_find_steps(own->solver, problem, NULL, 1, power, POWERS, steps));
    }

    own->seconds += result.seconds;
    for (int user = 0; user < USERS; user++) {
        own->weights[user] = 1 / (MEMORY / own->weights[user] + (1 - MEMORY) * rates[user]);
        own->delivered[user] += rates[user] / SUBBANDS;
    }
}

static int ascending(const void *one, const void *other) {
    return (*(const double *)one > *(const double *)other) - (*(const double *)one < *(const double *)other);
}

static void report(scheme *own, int slots) {
    double sum = 0;
    for (int user = 0; user < USERS; user++) {
        sum += own->delivered[user];
    }

    qsort(own->delivered, USERS, sizeof *own->delivered, ascending);
    printf("%-12s %9.4f %9.4f %9.0f\n", own->name, sum / USERS / slots, own->delivered[USERS / 20] / slots,
           1e6 * own->seconds / slots);
}

int main(int count, char **arguments) {
    int slots = count > 1 ? atoi(arguments[1]) : 1000;
    if (slots < 1 || !fastrate_cpu_is_supported()) {
        fprintf(stderr, "It needs at least one slot, and on x86-64 a processor with AVX2.\n");
        return 1;
    }

    double noise, station_power, cap = pow(10, 22 / 10.0);
    fastrate_scenario cells = FASTRATE_SCENARIO_INIT;
    cells.kind = FASTRATE_HEX;
    cells.links = USERS;
    cells.users_per_cell = USERS / CELLS;
    cells.carriers = SUBBANDS;
    cells.no_fading = cells.strongest_serves = 1;
    check(fastrate_generate(&cells, 0, 1, mean_gains, PATHS, &noise, &station_power));
    fade(0);

    int32_t serving[USERS];
    check(fastrate_strongest_stations(mean_gains, PATHS, CELLS, serving, USERS));

    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    problem.links = USERS;
    problem.stations = CELLS;
    problem.carriers = SUBBANDS;
    problem.gains = (fastrate_values){gains, SUBBANDS * USERS * CELLS};
    problem.serving = (fastrate_indices){serving, USERS};
    problem.noise = (fastrate_values){&noise, 1};
    problem.station_power = (fastrate_values){&station_power, 1};
    problem.max_sinr = (fastrate_values){&cap, 1};
    problem.exclusive_stations = 1;

    static double table[FASTRATE_PRESET_LENGTH];
    if (count > 2) {
        check(fastrate_named_rate_table(arguments[2], table, FASTRATE_PRESET_LENGTH, &problem.rate_table.count));
        problem.rate_table.data = table;
        problem.max_sinr.count = 0;
    }

    static scheme schemes[SCHEMES] = {
        {.name = "FastRate", .options = FASTRATE_OPTIONS_INIT},
        {.name = "Equal power", .options = FASTRATE_OPTIONS_INIT},
        {.name = "FP", .options = FASTRATE_OPTIONS_INIT}};
    schemes[0].options.time_limit_us = 500;
    schemes[0].options.warm_start = 1;
    schemes[1].options.method = FASTRATE_EQUAL;
    schemes[2].options.method = FASTRATE_FP;
    schemes[2].options.time_limit_us = 5000; /* ten slots' time, since it settles slowly */
    for (scheme *own = schemes; own < schemes + SCHEMES; own++) {
        check(fastrate_create(USERS, &own->solver));
        check(fastrate_warm_up_for(own->solver, &problem, &own->options));
        for (int user = 0; user < USERS; user++) {
            own->weights[user] = 1;
        }
    }

    for (int slot = 0; slot < slots; slot++) {
        fade(CORRELATION);
        for (scheme *own = schemes; own < schemes + SCHEMES; own++) {
            schedule(own, &problem);
        }
    }

    printf("A user's bit/s/Hz over %d slots; the cell edge is the 5th percentile.\n", slots);
    printf("%-12s %9s %9s %9s\n", "", "mean", "cell edge", "us a slot");
    for (scheme *own = schemes; own < schemes + SCHEMES; own++) {
        report(own, slots);
        check(fastrate_destroy(own->solver));
    }
}
