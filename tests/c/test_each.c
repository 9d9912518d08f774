/* Tests batches with fields for each instance, scoring, progress and scenarios. */
#include "solving.h"

/* Links that hear nobody get log2(1 + power / noise) each. */
#define APART 1, 0, 0, 1

static int32_t solve_each(const fastrate_problem *problem, const fastrate_each *each, size_t count) {
    return fastrate_solve_each(solver, problem, each, &options, count, power, rates, count * prepare(problem), NULL, 0, results);
}

static void test_fields(void) {
    fastrate_problem problem = problem_of(2, VALUES(APART, APART, APART));
    fastrate_each each = FASTRATE_EACH_INIT;
    size_t completed = 0;
    problem.noise = NONE;
    each.noise = VALUES(1, 0, 2);
    each.max_power = VALUES(1, 3, 1, 1, 6, 14);
    each.weights = VALUES(1, 2, 1, 1, 3, 1);
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && proves(0, 1 + 2 * 2) && proves(2, 3 * 2 + 3));
    CHECK(results[1].status == FASTRATE_INVALID && says(1, "noise is 0") && holds(power, VALUES(1, 3, 0, 0, 6, 14)));
    CHECK(fastrate_batch_completed(solver, &completed) == FASTRATE_OK && completed == 3);

    int64_t before, after;
    each.noise = VALUES(1, 1, 2);
    options.threads = 1;
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && fastrate_heap_statistics(&before, NULL) == FASTRATE_OK);
    CHECK(solve_each(&problem, &each, 3) == FASTRATE_OK && fastrate_heap_statistics(&after, NULL) == FASTRATE_OK);
    CHECK(after == before);
    options.threads = 0;

    each.weights = VALUES(1, 1);
    REFUSED(solve_each(&problem, &each, 3), "each.weights has 2 values");
    each.weights = VALUES(1, 1, 1, 1, 1, 1, 1, 1, 1);
    REFUSED(solve_each(&problem, &each, 3), "weights has 9 values for 3 instances, but it needs 1 or 2 for each");
    each.weights = (fastrate_values){NULL, 3};
    REFUSED(solve_each(&problem, &each, 3), "each.weights is null");
    each.weights = (fastrate_values){power, 3};
    REFUSED(solve_each(&problem, &each, 3), "weights overlaps");
    each.weights = each.max_power = NONE;
    REFUSED(solve_each(&problem, &each, 3), "no limit");
    each.station_power = VALUES(1, 1, 1);
    REFUSED(solve_each(&problem, &each, 3), "needs stations");
    each.struct_size = 8;
    REFUSED(solve_each(&problem, &each, 3), "each.struct_size");
}

static void test_stations_and_budgets(void) {
    /* The users swap stations in the third instance. The caller's own budget limits user 1. */
    fastrate_problem problem = problem_of(2, VALUES(APART, APART, 0, 1, 1, 0, 0, 1, 1, 0));
    const fastrate_budget budget = {INDICES(1), 100, NONE};
    fastrate_each each = FASTRATE_EACH_INIT;
    problem.stations = 2;
    problem.budgets = &budget;
    problem.budget_count = 1;
    each.station_power = VALUES(1, 3, 1, -1, 1, 3, 7, 15);
    each.budget_limits = VALUES(9, 9, 9, 3);
    CHECK(solve_each(&problem, &each, 4) == FASTRATE_OK && holds(power, VALUES(1, 3, 0, 0, 3, 1, 15, 3)));
    CHECK(results[1].status == FASTRATE_INVALID && says(1, "station_power[1] is -1") && proves(3, 4 + 2));
}

static void test_evaluate(void) {
    fastrate_problem problem = problem_of(2, VALUES(6, 1, 0, 7, APART));
    fastrate_each each = FASTRATE_EACH_INIT;
    double given[] = {1, 1, 3, 1}, objectives[2];
    int32_t feasible[2];
    prepare(&problem);
    CHECK(fastrate_evaluate(solver, &problem, NULL, 2, given, 4, objectives, rates, feasible) == FASTRATE_OK);
    CHECK(holds(rates, VALUES(2, 3, 2, 1)) && fabs(objectives[0] - 5) < 1e-12 && feasible[0] && feasible[1]);
    each.total_power = VALUES(2, 3);
    CHECK(fastrate_evaluate(solver, &problem, &each, 2, given, 4, objectives, NULL, feasible) == FASTRATE_OK);
    CHECK(feasible[0] && !feasible[1]);
    given[3] = -1;
    REFUSED(fastrate_evaluate(solver, &problem, NULL, 2, given, 4, objectives, NULL, NULL), "In instance 1: power[1] is -1");
    REFUSED(fastrate_evaluate(solver, &problem, NULL, 2, given, 3, objectives, NULL, NULL), "power has 3 elements");
}

static int32_t stop_at_the_third(const fastrate_progress *progress) {
    CHECK(progress->upper_bound >= progress->objective);
    return ++*(int *)progress->context >= 3;
}

static void test_scenarios_and_progress(void) {
    static double gains[2 * ROOM * ROOM], second[ROOM * ROOM];
    double noise, limit;
    fastrate_scenario scenario = FASTRATE_SCENARIO_INIT;
    scenario.links = ROOM;
    scenario.snr_db = VALUES(30);
    CHECK(fastrate_generate(&scenario, 0, 2, gains, COUNT(gains), &noise, &limit) == FASTRATE_OK && noise == 1e-3 && limit == 1);
    CHECK(fastrate_generate(&scenario, 1, 1, second, COUNT(second), NULL, NULL) == FASTRATE_OK);
    CHECK(memcmp(gains + COUNT(second), second, sizeof second) == 0 && gains[0] != second[0]);
    REFUSED(fastrate_generate(&scenario, 0, 2, second, COUNT(second), NULL, NULL), "gains has 4096 elements");
    scenario.kind = FASTRATE_HEX;
    REFUSED(fastrate_generate(&scenario, 0, 1, second, COUNT(second), NULL, NULL), "snr_db is a parameter of rayleigh");

    int reports = 0;
    fastrate_problem problem = problem_of(ROOM, (fastrate_values){second, COUNT(second)});
    problem.max_power = VALUES(100);
    CHECK(fastrate_set_progress(solver, stop_at_the_third, &reports, 0) == FASTRATE_OK);
    CHECK(solve(&problem) == FASTRATE_OK && results[0].status == FASTRATE_CANCELLED && reports >= 3);
    reports = 0;
    options.node_limit = 100;
    CHECK(fastrate_set_progress(solver, NULL, NULL, 0) == FASTRATE_OK);
    CHECK(solve(&problem) == FASTRATE_OK && results[0].status == FASTRATE_NODE_LIMIT && reports == 0);
    REFUSED(fastrate_set_progress(solver, NULL, NULL, -1), "interval_us is -1");
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(ROOM, &solver) == FASTRATE_OK);
    test_fields();
    test_stations_and_budgets();
    test_evaluate();
    test_scenarios_and_progress();
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, fields for each instance");
}
