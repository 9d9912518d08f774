/* output = gateway(command, fields, each, options): the MEX function behind the package. Its outputs are flat. */
#include <string.h>

#include "gateway.h"

typedef struct solve_call {
    fastrate_problem problem;
    fastrate_each each;
    fastrate_options options;
    size_t count, length, schedule_length, found;
    double *power, *rates, *schedules;
    fastrate_result *results;
} solve_call;

/* An error leaves the gateway at once, so the solver is kept where the next call, or clearing the gateway, finds it. */
static fastrate_solver *solver;

static void release_solver(void) {
    fastrate_destroy(solver);
    solver = NULL;
}

static void create_solver(int32_t links) {
    mexAtExit(release_solver);
    check(fastrate_create(links, &solver));
}

static void add_field(mxArray *output, const char *name, mxArray *value) {
    mxSetFieldByNumber(output, 0, mxAddField(output, name), value);
}

static void *add_array(mxArray *output, const char *name, size_t rows, size_t columns, mxClassID kind) {
    mxArray *array = mxCreateNumericMatrix(rows, columns, kind, mxREAL);
    add_field(output, name, array);
    return mxGetData(array);
}

static double *add_numbers(mxArray *output, const char *name, size_t rows, size_t columns) {
    return add_array(output, name, rows, columns, mxDOUBLE_CLASS);
}

static size_t power_count(int32_t links, int32_t carriers) { return (size_t)links * (size_t)(carriers > 0 ? carriers : 1); }

static int32_t solve_one(fastrate_solver *own, void *given) {
    solve_call *call = given;
    return fastrate_solve_schedule(own, &call->problem, &call->options, call->each.start.count ? call->each.start.data : NULL,
                                   call->power, call->rates, call->length, call->schedules, call->schedule_length, call->results);
}

static int32_t solve_batch(fastrate_solver *own, void *given) {
    solve_call *call = given;
    return fastrate_solve_each(own, &call->problem, &call->each, &call->options, call->count, call->power, call->rates,
                               call->length, call->schedules, call->schedule_length, call->results);
}

static int32_t trace_region(fastrate_solver *own, void *given) {
    solve_call *call = given;
    return fastrate_rate_region(own, &call->problem, &call->options, call->count, call->power, call->rates, call->length,
                                call->schedules, call->schedule_length, call->results, &call->found);
}

static void add_results(mxArray *output, const solve_call *call) {
    enum { FIGURES = 7 };
    double *figures = add_numbers(output, "figures", FIGURES, call->found);
    mxArray *messages = mxCreateCellMatrix(1, call->found);
    add_field(output, "messages", messages);
    for (size_t at = 0; at < call->found; at++) {
        const fastrate_result *result = &call->results[at];
        const double row[FIGURES] = {result->status, result->objective, result->upper_bound, result->gap, (double)result->nodes,
                                     result->seconds, (double)result->slots};
        char text[1024];
        memcpy(figures + at * FIGURES, row, sizeof row);
        check(fastrate_message(solver, at, text, sizeof text));
        mxSetCell(messages, at, mxCreateString(text));
    }
}

/* An invalid instance has -1 in both. */
static void add_serving_and_served(mxArray *output, const solve_call *call) {
    const fastrate_problem *problem = &call->problem;
    size_t users = (size_t)problem->links, powers = power_count(problem->links, problem->carriers);
    size_t gains = powers * (size_t)problem->stations, places = power_count(problem->stations, problem->carriers);
    int32_t *serving = add_array(output, "serving", users, call->count, mxINT32_CLASS);
    int32_t *served = add_array(output, "served", places, call->count, mxINT32_CLASS);
    for (size_t at = 0; at < call->count; at++, serving += users, served += places) {
        if (call->results[at].status == FASTRATE_INVALID) {
            memset(serving, -1, users * sizeof *serving);
            memset(served, -1, places * sizeof *served);
            continue;
        }

        const int32_t *given = call->each.serving.count > 0 ? call->each.serving.data + at * users : problem->serving.data;
        if (given) {
            memcpy(serving, given, users * sizeof *serving);
        } else {
            check(fastrate_strongest_stations(problem->gains.data + at * gains, gains, problem->stations, serving, users));
        }

        check(fastrate_served_users(call->power + at * powers, powers, serving, users, problem->stations, served, places));
    }
}

/* With time sharing they are those of every slot. */
static void add_steps(mxArray *output, const solve_call *call, const double *power) {
    size_t powers = power_count(call->problem.links, call->problem.carriers);
    size_t sets = call->schedules ? (size_t)call->problem.links + 1 : 1;
    if (call->schedules) {
        double *of_slots = mxCalloc(call->count * sets * powers, sizeof *of_slots);
        for (size_t slot = 0; slot < call->count * sets; slot++) {
            memcpy(of_slots + slot * powers, call->schedules + slot * (1 + powers) + 1, powers * sizeof *of_slots);
        }

        power = of_slots;
    }

    int32_t *steps = add_array(output, "steps", sets * powers, call->count, mxINT32_CLASS);
    check(fastrate_find_steps(solver, &call->problem, &call->each, call->count, power, call->count * sets * powers, steps));
}

static void solve(mxArray *output, const mxArray *given[], long_call run) {
    solve_call call = {.problem = read_problem(given[1]), .each = read_each(given[2]), .options = read_options(given[3])};
    create_solver(call.problem.links);
    size_t powers = power_count(call.problem.links, call.problem.carriers);
    call.found = call.count = run == solve_one ? 1 : (size_t)read_number(given[1], "count", 1);
    call.length = call.count * powers;
    if (run == solve_one && call.each.start.count > 0 && call.each.start.count != powers) {
        mexErrMsgIdAndTxt("fastrate:internal", "start has the wrong size for the gateway.");
    }

    call.power = add_numbers(output, "power", powers, call.count);
    call.rates = add_numbers(output, "rates", (size_t)call.problem.links, call.count);
    if (call.problem.time_sharing && call.count > 0) {
        call.schedules = add_numbers(output, "schedules", fastrate_schedule_length(&call.problem), call.count);
        call.schedule_length = call.count * fastrate_schedule_length(&call.problem);
    }

    call.results = mxCalloc(call.count + 1, sizeof *call.results);
    call.results->struct_size = sizeof *call.results;
    run_call(solver, run, &call);
    add_results(output, &call);
    if (call.problem.stations > 0 && run != trace_region) {
        add_serving_and_served(output, &call);
    }

    if (call.problem.rate_table.count > 0 && run != trace_region) {
        add_steps(output, &call, call.power);
    }
}

static void evaluate(mxArray *output, const mxArray *given[]) {
    fastrate_problem problem = read_problem(given[1]);
    fastrate_each each = read_each(given[2]);
    fastrate_values power = read_values(given[1], "power");
    size_t count = (size_t)read_number(given[1], "count", 1);
    create_solver(problem.links);
    double *objectives = add_numbers(output, "objective", 1, count);
    double *rates = add_numbers(output, "rates", (size_t)problem.links, count);
    int32_t *feasible = add_array(output, "feasible", 1, count, mxINT32_CLASS);
    check(fastrate_evaluate(solver, &problem, &each, count, power.data, power.count, objectives, rates, feasible));
    if (problem.rate_table.count > 0) {
        add_steps(output, &(solve_call){.problem = problem, .each = each, .count = count}, power.data);
    }
}

static void name_rate_table(mxArray *output, const mxArray *name) {
    double pairs[FASTRATE_PRESET_LENGTH];
    size_t count;
    check(fastrate_named_rate_table(mxArrayToString(name), pairs, FASTRATE_PRESET_LENGTH, &count));
    memcpy(add_numbers(output, "pairs", 2, count / 2), pairs, count * sizeof *pairs);
}

static void generate(mxArray *output, const mxArray *fields) {
    fastrate_scenario scenario = read_scenario(fields);
    size_t count = (size_t)read_number(fields, "count", 1);
    size_t size = power_count(scenario.links, scenario.carriers) * (size_t)read_number(fields, "senders", scenario.links);
    double *gains = add_numbers(output, "gains", size, count);
    double *noise = add_numbers(output, "noise", 1, 1), *limit = add_numbers(output, "limit", 1, 1);
    check(fastrate_generate(&scenario, (int64_t)read_number(fields, "first", 0), count, gains, count * size, noise, limit));
}

void mexFunction(int wanted, mxArray *outputs[], int count, const mxArray *given[]) {
    char command[16];
    if (wanted > 1 || count != 4 || mxGetString(given[0], command, sizeof command) != 0) {
        mexErrMsgIdAndTxt("fastrate:internal", "The gateway takes a command and three structs.");
    }

    if (!fastrate_cpu_is_supported()) {
        mexErrMsgIdAndTxt("fastrate:processor", "FastRate needs a processor with AVX2, FMA and BMI2, and this one lacks them.");
    }

    release_solver();
    mxArray *output = mxCreateStructMatrix(1, 1, 0, NULL);
    if (strcmp(command, "solve") == 0) {
        solve(output, given, solve_one);
    } else if (strcmp(command, "batch") == 0) {
        solve(output, given, solve_batch);
    } else if (strcmp(command, "region") == 0) {
        solve(output, given, trace_region);
    } else if (strcmp(command, "evaluate") == 0) {
        evaluate(output, given);
    } else if (strcmp(command, "generate") == 0) {
        generate(output, given[1]);
    } else if (strcmp(command, "table") == 0) {
        name_rate_table(output, given[1]);
    } else if (strcmp(command, "version") == 0) {
        add_field(output, "version", mxCreateString(fastrate_version()));
    } else {
        mexErrMsgIdAndTxt("fastrate:internal", "The gateway has no command %s.", command);
    }

    release_solver();
    outputs[0] = output;
}
