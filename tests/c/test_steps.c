/* Rate tables, power levels, steps and the seed, on problems whose answers are known by hand. */
#include <stddef.h>

#include "solving.h"

/* Out of order, and row 2 is useless. */
#define TABLE VALUES(7, 3, 1, 1, 8, 2, 3, 2)

static int32_t steps[ROOM];

static int has_steps(fastrate_indices expected) { return memcmp(steps, expected.data, expected.count * sizeof *steps) == 0; }

static void test_table(void) {
    fastrate_problem problem = problem_of(3, VALUES(10, 0, 0, 0, 4, 0, 0, 0, 0.5));
    problem.max_power = VALUES(1);
    REFUSED(fastrate_find_steps(solver, &problem, NULL, 1, power, 3, steps), "no rate_table");
    problem.rate_table = TABLE;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 5) && holds(power, VALUES(0.7, 0.75, 0)));
    CHECK(10 * power[0] >= 7 && 4 * power[1] >= 3);
    CHECK(fastrate_find_steps(solver, &problem, NULL, 1, power, 3, steps) == FASTRATE_OK && has_steps(INDICES(0, 3, -1)));
    REFUSED(fastrate_find_steps(solver, &problem, NULL, 1, power, 4, steps), "not whole sets of 3");
    REFUSED(fastrate_find_steps(solver, &problem, NULL, 1, power, 3, NULL), "steps is null");

    int64_t before, after;
    CHECK(fastrate_warm_up_for(solver, &problem, &options) == FASTRATE_OK);
    CHECK(fastrate_heap_statistics(&before, NULL) == FASTRATE_OK);
    CHECK(solve(&problem) == FASTRATE_OK && fastrate_find_steps(solver, &problem, NULL, 1, power, 3, steps) == FASTRATE_OK);
    CHECK(fastrate_heap_statistics(&after, NULL) == FASTRATE_OK && after == before);

    problem.rate_table = VALUES(-1, 1);
    REFUSED(solve(&problem), "threshold of rateTable[0]");
    problem.rate_table = NONE;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, log2(11 * 5 * 1.5)));
}

static void test_batch(void) {
    fastrate_problem problem = problem_of(1, VALUES(10, -1, 2));
    problem.max_power = VALUES(1);
    problem.rate_table = TABLE;
    CHECK(solve_batch(&problem, 3) == FASTRATE_OK && proves(0, 3) && results[1].status == FASTRATE_INVALID && proves(2, 1));
    CHECK(fastrate_find_steps(solver, &problem, NULL, 3, power, 3, steps) == FASTRATE_OK && has_steps(INDICES(0, -1, 1)));
}

static void test_presets(void) {
    double pairs[FASTRATE_PRESET_LENGTH];
    size_t count;
    CHECK(fastrate_named_rate_table("bits:2", pairs, 4, &count) == FASTRATE_OK && count == 4 && pairs[2] == 3 && pairs[3] == 2);
    CHECK(fastrate_named_rate_table("lte-cqi", pairs, COUNT(pairs), &count) == FASTRATE_OK && count == 30);
    REFUSED(fastrate_named_rate_table("lte-cqi", pairs, 29, &count), "capacity is 29");
    REFUSED(fastrate_named_rate_table("lte", pairs, COUNT(pairs), &count), "names no preset");
    REFUSED(fastrate_named_rate_table(NULL, pairs, COUNT(pairs), &count), "name is null");
}

static void test_levels_and_methods(void) {
    fastrate_problem problem = problem_of(2, VALUES(3, 800, 800, 15));
    problem.total_power = VALUES(2);
    problem.power_levels = VALUES(1);
    REFUSED(solve(&problem), "shares of maxPower");
    problem.total_power = NONE;
    problem.max_power = VALUES(1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 4) && power[0] == 0 && power[1] == 1);
    options.method = FASTRATE_STRONGEST_LINKS;
    CHECK(solve(&problem) == FASTRATE_OK && results[0].method == FASTRATE_STRONGEST_LINKS && holds(power, VALUES(0, 1)));

    problem.power_levels = NONE;
    options.method = FASTRATE_RANDOM;
    CHECK(solve(&problem) == FASTRATE_OK);
    double unseeded = power[0];
    options.seed = 5;
    CHECK(solve(&problem) == FASTRATE_OK && power[0] != unseeded);

    /* An earlier header has no seed. */
    options.struct_size = offsetof(fastrate_options, seed);
    CHECK(solve(&problem) == FASTRATE_OK && power[0] == unseeded);
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(ROOM, &solver) == FASTRATE_OK);
    test_table();
    test_batch();
    test_presets();
    test_levels_and_methods();
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, rate tables and power levels");
}
