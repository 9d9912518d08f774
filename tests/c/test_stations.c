/* Tests exclusive sets, masks and served users, on problems whose answers can be worked out by hand. */
#include "solving.h"

static int32_t solve_each(const fastrate_problem *problem, const fastrate_each *each, size_t count) {
    return fastrate_solve_each(solver, problem, each, &options, count, power, rates, count * prepare(problem), NULL, 0, results);
}

/* Users 0 and 1 are best on a carrier each, and station 1 reaches its user only on the first. They get 2, 2 and 3 bits. */
static fastrate_problem two_cells(void) {
    static const double gains[] = {3, 0, 1, 0, 0, 7, /**/ 1, 0, 3, 0, 0, 0}, limits[] = {2, 1};
    static const int32_t serving[] = {0, 0, 1};
    fastrate_problem problem = problem_of(3, (fastrate_values){gains, 12});
    problem.carriers = problem.stations = 2;
    problem.serving = (fastrate_indices){serving, 3};
    problem.station_power = (fastrate_values){limits, 2};
    problem.exclusive_stations = 1;
    return problem;
}

static void test_listed_sets(void) {
    /* Nobody hears anybody, so only the sets turn links off. */
    const fastrate_indices sets[] = {INDICES(0, 1), INDICES(2, 1)};
    fastrate_problem problem = problem_of(3, VALUES(3, 0, 0, 0, 7, 0, 0, 0, 3, /**/ 1, 0, 0, 0, 7, 0, 0, 0, 1));
    problem.max_power = VALUES(1);
    problem.exclusive = sets;
    problem.exclusive_count = 2;
    CHECK(solve_batch(&problem, 2) == FASTRATE_OK && proves(0, 4) && proves(1, 3) && holds(power, VALUES(1, 0, 1, 0, 1, 0)));

    double objectives[2];
    int32_t feasible[2];
    const double mine[] = {1, 0, 1, /**/ 0, 1, 1};
    CHECK(fastrate_evaluate(solver, &problem, NULL, 2, mine, 6, objectives, NULL, feasible) == FASTRATE_OK);
    CHECK(feasible[0] && !feasible[1] && fabs(objectives[0] - 4) < 1e-12);

    problem.gains.count = 9;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 4) && power[1] == 0);

    /* The header of 0.2.0 ends before the sets, and those of the last problem do not stay. */
    problem.struct_size = offsetof(fastrate_problem, exclusive);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 7));
    problem.max_sinr = VALUES(1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 3));
    problem.struct_size = offsetof(fastrate_problem, max_sinr);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 7));
}

static void test_exclusive_stations(void) {
    /* Under so low a cap, a station can satisfy both its users at once. */
    fastrate_problem problem = problem_of(2, VALUES(100, 100));
    problem.stations = 1;
    problem.station_power = VALUES(1);
    problem.max_sinr = VALUES(0.5);
    problem.weights = VALUES(1, 2);
    problem.exclusive_stations = 1;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 2 * log2(1.5)) && power[0] == 0);
    CHECK(solve_batch(&problem, 1) == FASTRATE_OK && proves(0, 2 * log2(1.5)) && power[0] == 0);
    problem.exclusive_stations = 0;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 3 * log2(1.5)));
    CHECK(solve_batch(&problem, 1) == FASTRATE_OK && proves(0, 3 * log2(1.5)));
}

static void test_served_and_masks(void) {
    int32_t served[] = {UNTOUCHED, UNTOUCHED, UNTOUCHED, UNTOUCHED, UNTOUCHED};
    fastrate_problem problem = two_cells();
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 7) && holds(power, VALUES(1, 0, 1, 0, 1, 0)));
    CHECK(fastrate_served_users(power, 6, problem.serving.data, 3, 2, served, 4) == FASTRATE_OK);
    CHECK(served[0] == 0 && served[1] == 2 && served[2] == 1 && served[3] == -1 && served[4] == UNTOUCHED);
    CHECK(fastrate_served_users(VALUES(1, 3, 2).data, 3, INDICES(1, 1, 1).data, 3, 2, served, 2) == FASTRATE_OK);
    CHECK(served[0] == -1 && served[1] == 1);

    /* Each of the first station's users is kept off its better carrier. */
    problem.max_carrier_power = VALUES(0, 9, 9, /**/ 9, 0, 9);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 5) && holds(power, VALUES(0, 1, 1, 1, 0, 0)));

    fastrate_each each = FASTRATE_EACH_INIT;
    problem = problem_of(1, VALUES(1, 1, /**/ 1, 1));
    problem.carriers = 2;
    each.max_carrier_power = VALUES(1, 3, /**/ 7, 0);
    CHECK(solve_each(&problem, &each, 2) == FASTRATE_OK && proves(0, 3) && holds(power, VALUES(1, 3, 7, 0)));
}

static void test_batches(void) {
    /* One user, who hears station 0 with a gain of 1, and station 1 with 3. */
    const fastrate_budget budget = {INDICES(0), 100, NONE};
    fastrate_problem problem = problem_of(1, VALUES(1, 3, 1, 3, 1, 3));
    fastrate_each each = FASTRATE_EACH_INIT;
    problem.stations = 2;
    problem.station_power = VALUES(7, 5);
    each.serving = INDICES(0, 2, 1);
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && proves(0, 3) && proves(2, 4));
    CHECK(results[1].status == FASTRATE_INVALID && says(1, "serving[0] is 2"));

    /* The stations' shared limits hold beside each instance's own for a budget. */
    problem.budgets = &budget;
    problem.budget_count = 1;
    each.serving = INDICES(0, 0, 1);
    each.budget_limits = VALUES(9, 3, 9);
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && proves(0, 3) && proves(1, 2) && proves(2, 4));

    double objectives[3];
    int32_t feasible[3];
    CHECK(fastrate_evaluate(solver, &problem, &each, 3, VALUES(7, 7, 7).data, 3, objectives, NULL, feasible) == FASTRATE_OK);
    CHECK(feasible[0] && !feasible[1] && !feasible[2] && fabs(objectives[2] - log2(22)) < 1e-12);

    /* The header of 0.2.0 ends before each.serving, so the strongest station serves. */
    each.struct_size = offsetof(fastrate_each, serving);
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && proves(0, 4) && proves(1, log2(10)));
}

/* The limits of the last problem's stations must not be taken for those of the next. */
static void test_the_number_of_stations_changes(void) {
    const double gains[] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, limits[] = {1, 3, 7}, two[] = {1, 0, 0, 1};
    for (int round = 0; round < 4; round++) {
        size_t size = 2 + round % 2;
        double objective = 0, best = size == 2 ? 3 : 6;
        fastrate_problem problem = problem_of((int32_t)size, (fastrate_values){size == 2 ? two : gains, size * size});
        problem.stations = problem.links;
        problem.serving = (fastrate_indices){INDICES(0, 1, 2).data, size};
        problem.station_power = (fastrate_values){limits, size};
        CHECK(solve(&problem) == FASTRATE_OK && proves(0, best));
        CHECK(solve_batch(&problem, 1) == FASTRATE_OK && proves(0, best));
        CHECK(fastrate_evaluate(solver, &problem, NULL, 1, limits, size, &objective, NULL, NULL) == FASTRATE_OK);
        CHECK(fabs(objective - best) < 1e-12);
    }
}

static void test_bad_input(void) {
    fastrate_indices sets[] = {INDICES(0, 1), INDICES(1, 3)};
    fastrate_problem bad = two_cells();
    bad.exclusive_count = 2;
    REFUSED(solve(&bad), "exclusive is null");
    bad.exclusive = sets;
    REFUSED(solve(&bad), "exclusive[1][1] is 3");
    sets[1] = INDICES(2, 2);
    REFUSED(solve_batch(&bad, 1), "exclusive[1][1] names link 2 a second time");
    sets[1].data = NULL;
    REFUSED(solve(&bad), "exclusive[1] is null");
    sets[1].count = 0;
    REFUSED(solve(&bad), "exclusive[1] is empty");

    fastrate_each each = FASTRATE_EACH_INIT;
    each.serving = INDICES(0, 1);
    bad = two_cells();
    REFUSED(solve_each(&bad, &each, 1), "each.serving has 2 values");
    bad.max_carrier_power = VALUES(1, 1, 1, 1, -1, 1);
    REFUSED(solve(&bad), "maxCarrierPower[4] is -1");
    bad.reserved = 1;
    REFUSED(solve(&bad), "problem.reserved");
    bad = problem_of(2, VALUES(1, 0, 0, 1));
    REFUSED(solve_each(&bad, &each, 1), "each.serving needs stations");
    bad.exclusive_stations = 1;
    REFUSED(solve(&bad), "exclusive_stations needs stations");

    int32_t served[4];
    REFUSED(fastrate_served_users(power, 4, INDICES(0, 2).data, 2, 2, served, 4), "serving[1] is 2");
    REFUSED(fastrate_served_users(power, 3, INDICES(0, 1).data, 2, 2, served, 4), "power has 3 values");
    REFUSED(fastrate_served_users(power, 4, INDICES(0, 1).data, 2, 2, served, 2), "served has 2");
    REFUSED(fastrate_served_users(power, 4, INDICES(0, 1).data, 2, 0, served, 4), "stations is 0");
}

static void test_scenarios(void) {
    enum { CELLS = 7, USERS = 2 * CELLS };
    static double of_links[USERS * USERS], of_stations[USERS * CELLS];
    fastrate_scenario cells = FASTRATE_SCENARIO_INIT;
    cells.by_station = 1;
    cells.links = USERS;
    REFUSED(fastrate_generate(&cells, 0, 1, of_stations, USERS * CELLS, NULL, NULL), "by_station is a parameter of hex");
    cells.kind = FASTRATE_HEX;
    cells.users_per_cell = 2;
    cells.no_fading = 1;
    CHECK(fastrate_generate(&cells, 0, 1, of_stations, USERS * CELLS, NULL, NULL) == FASTRATE_OK);
    cells.struct_size = offsetof(fastrate_scenario, strongest_serves);
    CHECK(fastrate_generate(&cells, 0, 1, of_links, USERS * USERS, NULL, NULL) == FASTRATE_OK);
    int differ = 0;
    for (int at = 0; at < USERS * USERS; at++) {
        differ += of_links[at] != of_stations[at / 2];
    }
    CHECK(differ == 0);
}

static void test_slots_allocate_nothing(void) {
    enum { CELLS = 19, USERS = 10 * CELLS, SUBBANDS = 13, POWERS = SUBBANDS * USERS, SLOTS = 8 };
    static double gains[SLOTS][POWERS * CELLS], powers[POWERS], weights[USERS];
    static int32_t serving[USERS], served[SUBBANDS * CELLS];
    double noise, limit;
    fastrate_scenario cells = FASTRATE_SCENARIO_INIT;
    cells.kind = FASTRATE_HEX;
    cells.links = USERS;
    cells.users_per_cell = USERS / CELLS;
    cells.carriers = SUBBANDS;
    cells.strongest_serves = 1;
    CHECK(fastrate_generate(&cells, 0, SLOTS, (double *)gains, SLOTS * POWERS * CELLS, &noise, &limit) == FASTRATE_OK);

    fastrate_problem problem = problem_of(USERS, (fastrate_values){gains[0], POWERS * CELLS});
    problem.carriers = SUBBANDS;
    problem.stations = CELLS;
    problem.noise = (fastrate_values){&noise, 1};
    problem.station_power = (fastrate_values){&limit, 1};
    problem.max_sinr = VALUES(158);
    problem.exclusive_stations = 1;
    fastrate_options slot_options = FASTRATE_OPTIONS_INIT;
    slot_options.time_limit_us = 500;
    slot_options.warm_start = 1;
    fastrate_solver *own;
    CHECK(fastrate_create(USERS, &own) == FASTRATE_OK && fastrate_warm_up_for(own, &problem, &slot_options) == FASTRATE_OK);

    /* The weights change in each slot, and the users' stations too. */
    int64_t before = 0, after = 0, errors = 0;
    fastrate_heap_statistics(&before, NULL);
    for (int slot = 0; slot < SLOTS; slot++) {
        for (int user = 0; user < USERS; user++) {
            weights[user] = 1 + (user + slot) % 7;
        }
        problem.gains.data = gains[slot];
        problem.weights = (fastrate_values){weights, USERS};
        problem.serving = (fastrate_indices){serving, slot % 2 ? USERS : 0};
        errors += fastrate_strongest_stations(gains[slot], POWERS * CELLS, CELLS, serving, USERS);
        errors += fastrate_solve(own, &problem, &slot_options, NULL, powers, NULL, POWERS, results) + !results[0].has_allocation;
        errors += fastrate_served_users(powers, POWERS, serving, USERS, CELLS, served, SUBBANDS * CELLS);
    }
    fastrate_heap_statistics(&after, NULL);
    CHECK(errors == 0);
    CHECK(after == before);
    CHECK(fastrate_destroy(own) == FASTRATE_OK);
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(3, &solver) == FASTRATE_OK);
    test_listed_sets();
    test_exclusive_stations();
    test_served_and_masks();
    test_batches();
    test_the_number_of_stations_changes();
    test_bad_input();
    test_scenarios();
    test_slots_allocate_nothing();
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, stations and exclusive sets");
}
