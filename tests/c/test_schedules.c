/* Tests time sharing and rate regions. Most problems have two links that drown each other, and get 2 and 4 bits alone. */
#include "solving.h"

enum { SCHEDULE = 3 * 3, POINTS = COUNT(results) };
static const double drowning[] = {3, 100, 100, 15};
static double schedules[ROOM];
static size_t found;

static fastrate_problem taking_turns(int32_t objective) {
    fastrate_problem problem = problem_of(2, (fastrate_values){drowning, 4});
    problem.max_power = problem.noise;
    problem.objective = objective;
    problem.time_sharing = 1;
    return problem;
}

static size_t prepare_schedules(const fastrate_problem *problem) {
    for (int i = 0; i < ROOM; i++) {
        schedules[i] = UNTOUCHED;
    }
    return fastrate_schedule_length(problem);
}

static int32_t solve_schedule(const fastrate_problem *problem) {
    return fastrate_solve_schedule(solver, problem, &options, NULL, power, rates, prepare(problem), schedules,
                                   prepare_schedules(problem), results);
}

static int32_t solve_schedules(const fastrate_problem *problem, size_t count) {
    return fastrate_solve_batch_schedules(solver, problem, &options, count, power, rates, count * prepare(problem), schedules,
                                          count * prepare_schedules(problem), results);
}

static int32_t trace(const fastrate_problem *problem, size_t count) {
    return fastrate_rate_region(solver, problem, &options, count, power, rates, count * prepare(problem), schedules,
                                count * prepare_schedules(problem), results, &found);
}

/* The slots of an instance on one carrier give each link these shares of the time alone, in any order, and nothing else. */
static int shares_out(size_t index, double first, double second) {
    double alone[2] = {0, 0}, sum = 0;
    int64_t used = 0;
    for (const double *slot = schedules + index * SCHEDULE; slot < schedules + (index + 1) * SCHEDULE; slot += 3) {
        alone[0] += slot[0] * (slot[1] > 0.999 && slot[2] < 1e-3);
        alone[1] += slot[0] * (slot[2] > 0.999 && slot[1] < 1e-3);
        sum += slot[0];
        used += slot[0] != 0 || slot[1] != 0 || slot[2] != 0;
    }
    return used == results[index].slots && fabs(sum - (first + second)) < 1e-9 && fabs(alone[0] - first) < 2e-3
        && fabs(alone[1] - second) < 2e-3;
}

static void test_one_schedule(void) {
    fastrate_problem problem = taking_turns(FASTRATE_MAX_MIN);
    CHECK(solve_schedule(&problem) == FASTRATE_OK && proves(0, 4 / 3.0) && shares_out(0, 2 / 3.0, 1 / 3.0));
    CHECK(holds(power, VALUES(2 / 3.0, 1 / 3.0)) && holds(rates, VALUES(4 / 3.0, 4 / 3.0)) && schedules[SCHEDULE] == UNTOUCHED);
    CHECK(solve(&problem) == FASTRATE_OK && proves(0, 4 / 3.0) && results[0].slots == 2);
    problem.objective = FASTRATE_PROPORTIONAL_FAIR;
    CHECK(solve_schedule(&problem) == FASTRATE_OK && proves(0, log(2)) && shares_out(0, 0.5, 0.5));

    /* Only a schedule meets these minimum rates. */
    problem.objective = FASTRATE_SUM_RATE;
    problem.min_rates = VALUES(0.5, 1);
    CHECK(solve_schedule(&problem) == FASTRATE_OK && proves(0, 3.5) && shares_out(0, 0.25, 0.75));
    problem.time_sharing = 0;
    CHECK(solve_schedule(&problem) == FASTRATE_OK && results[0].status == FASTRATE_INFEASIBLE && shares_out(0, 0, 0));
    problem.min_rates = NONE;
    CHECK(solve_schedule(&problem) == FASTRATE_OK && proves(0, 4) && shares_out(0, 0, 0));
}

static void test_a_schedule_on_carriers(void) {
    /* The second carrier is of no use to either link. */
    fastrate_problem problem = taking_turns(FASTRATE_MAX_MIN);
    problem.gains = VALUES(3, 100, 100, 15, /**/ 0, 0, 0, 0);
    problem.carriers = 2;
    CHECK(solve_schedule(&problem) == FASTRATE_OK && proves(0, 4 / 3.0) && schedules[3 * 5] == UNTOUCHED);
    for (int i = 0; i < 4; i++) {
        double average = 0;
        for (int slot = 0; slot < results[0].slots; slot++) {
            average += schedules[5 * slot] * schedules[5 * slot + 1 + i];
        }
        CHECK(fabs(average - power[i]) < 1e-12);
    }
}

static void test_batches(int32_t stations) {
    /* With stations, the last instance swaps them, and so it has other budgets. */
    fastrate_problem problem = taking_turns(FASTRATE_MAX_MIN);
    const fastrate_values of_links = VALUES(3, 100, 100, 15, /**/ 1, -1, 1, 1, /**/ 7, 100, 100, 1);
    const fastrate_values of_stations = VALUES(3, 2.9, 14.9, 15, /**/ 1, -1, 1, 1, /**/ 6.9, 7, 1, 0.99);
    problem.gains = stations ? of_stations : of_links;
    problem.stations = stations;
    problem.station_power = stations ? problem.max_power : NONE;
    CHECK(solve_schedules(&problem, 3) == FASTRATE_OK && schedules[3 * SCHEDULE] == UNTOUCHED);
    CHECK(proves(0, 4 / 3.0) && shares_out(0, 2 / 3.0, 1 / 3.0));
    CHECK(results[1].status == FASTRATE_INVALID && says(1, "gains[0][1]") && shares_out(1, 0, 0));
    CHECK(proves(2, 0.75) && shares_out(2, 0.25, 0.75));
    CHECK(solve_batch(&problem, 3) == FASTRATE_OK && proves(2, 0.75) && results[2].slots == 2);
    REFUSED(fastrate_solve_batch_schedules(solver, &problem, NULL, 3, power, NULL, 6, schedules, SCHEDULE, results),
            "schedule has 9 elements, but it needs 27");
    REFUSED(fastrate_solve_batch_schedules(solver, &problem, NULL, 3, schedules, NULL, 6, schedules, 27, results), "overlaps");
}

static void test_regions(void) {
    fastrate_problem problem = taking_turns(FASTRATE_SUM_RATE);
    CHECK(trace(&problem, POINTS) == FASTRATE_OK && found == POINTS && schedules[POINTS * SCHEDULE] == UNTOUCHED);
    CHECK(holds(rates, VALUES(2, 0, 4 / 3.0, 4 / 3.0, 2 / 3.0, 8 / 3.0, 0, 4)));
    CHECK(holds(power, VALUES(1, 0, 2 / 3.0, 1 / 3.0, 1 / 3.0, 2 / 3.0, 0, 1)));
    CHECK(shares_out(0, 1, 0) && shares_out(2, 1 / 3.0, 2 / 3.0) && proves(2, 1));
    problem.min_rates = VALUES(1.5, 2);
    CHECK(trace(&problem, 2) == FASTRATE_OK && found == 0 && holds(rates, VALUES(0, 0, 0, 0)));

    /* Two links apart share a total of 6. Only the rates are asked for. */
    problem = problem_of(2, VALUES(1, 0, 0, 1));
    problem.total_power = VALUES(6);
    prepare(&problem);
    CHECK(fastrate_rate_region(solver, &problem, NULL, 3, NULL, rates, 0, NULL, 0, NULL, &found) == FASTRATE_OK);
    CHECK(found == 3 && holds(rates, VALUES(log2(7), 0, 2, 2, 0, log2(7))));
}

static void test_bad_input(void) {
    fastrate_problem problem = taking_turns(FASTRATE_MAX_MIN);
    REFUSED(fastrate_solve_schedule(solver, &problem, NULL, NULL, power, NULL, 2, NULL, 9, results), "schedule is null");
    REFUSED(fastrate_solve_schedule(solver, &problem, NULL, NULL, power, NULL, 2, schedules, 0, results), "schedule has 0");
    REFUSED(fastrate_solve_schedule(solver, &problem, NULL, NULL, power, NULL, 2, schedules, 6, results), "it needs 9");
    REFUSED(fastrate_solve_schedule(solver, &problem, NULL, NULL, power, NULL, 2, power, 9, results), "overlaps");
    REFUSED(trace(&problem, 1), "from 2 to 100000");
    REFUSED(fastrate_rate_region(solver, &problem, NULL, 2, NULL, NULL, 0, NULL, 0, NULL, &found), "rates is null");
    REFUSED(fastrate_rate_region(solver, &problem, NULL, 2, NULL, rates, 0, NULL, 0, NULL, NULL), "found is null");
    REFUSED(fastrate_rate_region(solver, &problem, NULL, 2, power, rates, 2, NULL, 0, NULL, &found), "power has 2");
    REFUSED(fastrate_rate_region(solver, &problem, NULL, 2, NULL, rates, 0, schedules, 9, NULL, &found), "it needs 18");
    problem.links = 1;
    problem.gains.count = 1;
    REFUSED(trace(&problem, 2), "two links");
}

int main(void) {
    options.absolute_gap = 1e-6;
    CHECK(fastrate_create(2, &solver) == FASTRATE_OK);
    test_one_schedule();
    test_a_schedule_on_carriers();
    test_batches(0);
    test_batches(2);
    test_regions();
    test_bad_input();
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, schedules and regions");
}
