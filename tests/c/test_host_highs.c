/* Tests a host that runs HiGHS itself, on the thread that calls us. */
#include "check.h"

void *Highs_create(void);
void Highs_destroy(void *highs);
int Highs_setBoolOptionValue(void *highs, const char *option, int value);
int Highs_setIntOptionValue(void *highs, const char *option, int value);
int Highs_addCol(void *highs, double cost, double lower, double upper, int entries, const int *rows, const double *values);
int Highs_run(void *highs);

static void *host_program(int threads) {
    void *highs = Highs_create();
    Highs_setBoolOptionValue(highs, "output_flag", 0);
    Highs_setIntOptionValue(highs, "threads", threads);
    Highs_addCol(highs, 1, 0, 1, 0, NULL, NULL);
    return highs;
}

/* A program that fails costs nodes but not the answer, so the nodes tell whether ours ran. */
static int64_t nodes_of_dc(fastrate_solver *solver) {
    const double gains[] = {10.01, 10, 0.01, 0.11, 0.5, 0.06, 1e-5, 1e-6, 0.41}, noise = 0.1, total = 1;
    double power[3];
    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    fastrate_result result = FASTRATE_RESULT_INIT;
    problem.links = 3;
    problem.gains = (fastrate_values){gains, 9};
    problem.noise = (fastrate_values){&noise, 1};
    problem.total_power = (fastrate_values){&total, 1};
    options.method = FASTRATE_DC;
    CHECK(fastrate_solve(solver, &problem, &options, NULL, power, NULL, 3, &result) == FASTRATE_OK);
    CHECK(result.status == FASTRATE_OPTIMAL);
    return result.nodes;
}

/* The default method uses HiGHS on carriers. */
static void solve_on_carriers(fastrate_solver *solver) {
    const double gains[] = {9, 4, 3, 2, 1, 2, 5, 7}, noise = 0.1, limit = 1;
    double power[4];
    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    fastrate_result result = FASTRATE_RESULT_INIT;
    problem.links = problem.carriers = 2;
    problem.gains = (fastrate_values){gains, 8};
    problem.noise = (fastrate_values){&noise, 1};
    problem.max_power = (fastrate_values){&limit, 1};
    problem.objective = FASTRATE_MAX_MIN;
    CHECK(fastrate_solve(solver, &problem, NULL, NULL, power, NULL, 4, &result) == FASTRATE_OK);
    CHECK(result.status == FASTRATE_OPTIMAL);
}

int main(void) {
    fastrate_solver *solver;
    void *two_threads = host_program(2), *three_threads = host_program(3);
    CHECK(fastrate_create(3, &solver) == FASTRATE_OK);
    int64_t alone = nodes_of_dc(solver);
    solve_on_carriers(solver);
    CHECK(Highs_run(two_threads) == 0);

    /* We use the host's scheduler and leave it there, so HiGHS still refuses another size. */
    CHECK(nodes_of_dc(solver) == alone);
    solve_on_carriers(solver);
    CHECK(Highs_run(three_threads) == -1);
    CHECK(Highs_run(two_threads) == 0);

    /* This ends the host's scheduler, and we are back to our own. */
    Highs_destroy(two_threads);
    CHECK(nodes_of_dc(solver) == alone);
    CHECK(Highs_run(three_threads) == 0);
    Highs_destroy(three_threads);
    CHECK(fastrate_destroy(solver) == FASTRATE_OK);
    return report("C, beside the host's HiGHS");
}
