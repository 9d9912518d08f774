/* Tests budgets, SINR caps, carriers and stations, on problems whose answers can be worked out by hand. */
#include "solving.h"

static void test_budgets_and_caps(void) {
    fastrate_problem problem = problem_of(3, VALUES(10.01, 10, 0.01, 0.11, 0.5, 0.06, 1e-5, 1e-6, 0.41));
    const fastrate_budget total = {INDICES(2, 0, 1), 1, NONE};
    problem.noise = VALUES(0.1);
    problem.budgets = &total;
    problem.budget_count = 1;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 7.281595));

    const fastrate_budget each[] = {{INDICES(1), 6, VALUES(2)}, {INDICES(0), 7, NONE}};
    problem = problem_of(2, VALUES(1, 0, 0, 1));
    problem.budgets = each;
    problem.budget_count = 2;
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 5) && holds(power, VALUES(7, 3)));
    problem.max_sinr = VALUES(1, 100);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 3) && holds(rates, VALUES(1, 2)));

    /* Neither the budgets nor the caps stay for the next problem. */
    problem = problem_of(2, problem.gains);
    problem.max_power = VALUES(15);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 8));
}

static void test_carriers(void) {
    /* The water rises to 4 over floors of 1, 2 and 8. */
    fastrate_problem problem = problem_of(1, VALUES(1, 1, 1));
    problem.carriers = 3;
    problem.noise = VALUES(1, 2, 8);
    problem.max_power = VALUES(5);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 3) && holds(power, VALUES(3, 2, 0)) && holds(rates, VALUES(3)));
    CHECK(fastrate_solve(solver, &problem, &options, power, power, NULL, 3, results) == FASTRATE_OK && proves(0, 3));
    problem.max_carrier_power = VALUES(1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, log2(2 * 1.5 * 1.125)) && holds(power, VALUES(1, 1, 1)));

    /* Each link has one carrier to use. The second instance is bad, and the third swaps the carriers. */
    problem = problem_of(2, VALUES(1, 0, 0, 0, 0, 0, 0, 1, /**/ 1, 0, 0, 1, 1, 0, -1, 1, /**/ 0, 0, 0, 1, 1, 0, 0, 0));
    problem.carriers = 2;
    problem.total_power = VALUES(6);
    CHECK(solve_batch(&problem, 3) == FASTRATE_OK && proves(0, 4) && proves(2, 4));
    CHECK(results[1].status == FASTRATE_INVALID && says(1, "carriers[1][1][0]"));
    CHECK(holds(power, VALUES(3, 0, 0, 3, 0, 0, 0, 0, 0, 3, 3, 0)) && holds(rates, VALUES(2, 2, 0, 0, 2, 2)));
}

static void test_stations(void) {
    /* The stations do not reach each other's users, so each gives all to its best user. */
    int32_t serving[3];
    fastrate_problem problem = problem_of(3, VALUES(0, 1, 3, 0, 0, 0.5));
    problem.stations = 2;
    problem.station_power = VALUES(1, 7);
    CHECK(fastrate_strongest_stations(problem.gains.data, 6, 2, serving, 3) == FASTRATE_OK);
    CHECK(serving[0] == 1 && serving[1] == 0 && serving[2] == 1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 5) && holds(power, VALUES(7, 1, 0)));
    problem.serving = INDICES(0, 0, 1);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 2 + log2(4.5)));

    /* Each instance has the budgets of its own strongest stations. */
    problem = problem_of(2, VALUES(1, 0, 0, 1, /**/ 3, 0, 0, 1, /**/ 1, NAN, 0, 1, /**/ 0, 1, 1, 0));
    problem.stations = 2;
    problem.station_power = VALUES(1, 7);
    CHECK(solve_batch(&problem, 4) == FASTRATE_OK && proves(0, 4) && proves(1, 5) && proves(3, 4));
    CHECK(results[2].status == FASTRATE_INVALID && says(2, "gains[0][1]"));
    CHECK(holds(power, VALUES(1, 7, 1, 7, 0, 0, 7, 1)) && holds(rates, VALUES(1, 3, 2, 3, 0, 0, 3, 1)));
}

static void test_bad_input(void) {
    fastrate_problem good = problem_of(2, VALUES(1, 0, 0, 1)), bad = good;
    fastrate_budget budgets[] = {{INDICES(0), 1, NONE}, {INDICES(1, 2), 1, NONE}};
    good.max_power = VALUES(1);
    bad.budget_count = 1;
    REFUSED(solve(&bad), "budgets is null");
    bad.budgets = budgets;
    REFUSED(solve(&bad), "Nothing limits the power of link 1");
    bad.budget_count = 2;
    REFUSED(solve(&bad), "budgets[1].links[1] is 2");
    budgets[1].links = (fastrate_indices){NULL, 2};
    REFUSED(solve(&bad), "budgets[1].links is null");
    budgets[1] = (fastrate_budget){INDICES(0, 1), 1, VALUES(1, -1)};
    REFUSED(solve_batch(&bad, 1), "budgets[1].coefficients[1] is -1");

    bad = good;
    bad.carriers = -1;
    REFUSED(solve(&bad), "carriers is -1");
    bad.carriers = 2;
    REFUSED(solve(&bad), "gains has 4 elements, but it needs 8");
    bad.gains = VALUES(1, 0, 0, 1, 1, 0, 0, 1);
    REFUSED(fastrate_solve(solver, &bad, NULL, NULL, power, NULL, 2, results), "power has 2 elements, but it needs 4");
    bad.noise = VALUES(1, 1, 1);
    REFUSED(solve(&bad), "noise has 3");

    bad = good;
    bad.station_power = VALUES(1, 1, 1);
    REFUSED(solve(&bad), "station_power needs stations");
    bad.stations = INT32_MAX;
    REFUSED(solve(&bad), "stations is 2147483647");
    bad.stations = 2;
    REFUSED(solve(&bad), "stationPower has 3");
    bad.serving = INDICES(0);
    REFUSED(solve(&bad), "serving has 1");
    bad.serving = INDICES(0, 2);
    REFUSED(solve_batch(&bad, 1), "serving[1] is 2");
    REFUSED(fastrate_strongest_stations(good.gains.data, 4, 2, NULL, 2), "serving is null");
}

static void test_later_solves_allocate_nothing(int32_t carriers) {
    const double gains[] = {9, 0.2, 4, 1, 0.5, 6, 2, 0.3, 7, 0.4, 0.1, 3};
    const fastrate_budget shared = {INDICES(1, 2), 1.2, NONE};
    fastrate_problem problem = problem_of(3, (fastrate_values){gains, (size_t)(6 * carriers)});
    problem.carriers = carriers;
    problem.stations = 2;
    problem.station_power = VALUES(1);
    problem.max_sinr = VALUES(5);
    problem.budgets = &shared;
    problem.budget_count = 1;
    options.warm_start = 1;

    int64_t before = 0, after = 0, errors = 0;
    for (int round = 0; round < 4; round++) {
        errors += solve(&problem) + solve_batch(&problem, 1) + !results[0].has_allocation;
        fastrate_heap_statistics(round == 0 ? &before : &after, NULL);
    }
    CHECK(errors == 0 && after == before);
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(3, &solver) == FASTRATE_OK);
    test_budgets_and_caps();
    test_carriers();
    test_stations();
    test_bad_input();
    test_later_solves_allocate_nothing(1);
    test_later_solves_allocate_nothing(2);
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, budgets and carriers");
}
