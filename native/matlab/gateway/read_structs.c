/* Makes the structs of fastrate.h from MATLAB structs whose fields have the same names. */
#include "gateway.h"

static const mxArray *field_of(const mxArray *fields, size_t index, const char *name, mxClassID wanted) {
    if (!mxIsStruct(fields) || index >= mxGetNumberOfElements(fields)) {
        mexErrMsgIdAndTxt("fastrate:internal", "%s must be the field of a struct.", name);
    }

    const mxArray *field = mxGetField(fields, index, name);
    if (!field || mxIsEmpty(field)) {
        return NULL;
    }

    if (mxGetClassID(field) != wanted || mxIsComplex(field) || mxIsSparse(field)) {
        mexErrMsgIdAndTxt("fastrate:internal", "%s has the wrong class for the gateway.", name);
    }

    return field;
}

static fastrate_values values_at(const mxArray *fields, size_t index, const char *name) {
    const mxArray *field = field_of(fields, index, name, mxDOUBLE_CLASS);
    return (fastrate_values){field ? mxGetData(field) : NULL, field ? mxGetNumberOfElements(field) : 0};
}

static fastrate_indices indices_at(const mxArray *fields, size_t index, const char *name) {
    const mxArray *field = field_of(fields, index, name, mxINT32_CLASS);
    return (fastrate_indices){field ? mxGetData(field) : NULL, field ? mxGetNumberOfElements(field) : 0};
}

fastrate_values read_values(const mxArray *fields, const char *name) { return values_at(fields, 0, name); }

double read_number(const mxArray *fields, const char *name, double fallback) {
    fastrate_values values = read_values(fields, name);
    return values.count > 0 ? values.data[0] : fallback;
}

#define READ_VALUES(target, name) target.name = read_values(fields, #name)
#define READ_WHOLE(target, name) target.name = (int64_t)read_number(fields, #name, (double)target.name)
#define READ_NUMBER(target, name) target.name = read_number(fields, #name, target.name)

/* The fields that both a problem and the instances of a batch have. */
#define READ_FIELDS(target)                     \
    do {                                        \
        READ_VALUES(target, noise);             \
        READ_VALUES(target, total_power);       \
        READ_VALUES(target, max_power);         \
        READ_VALUES(target, weights);           \
        READ_VALUES(target, min_rates);         \
        READ_VALUES(target, sinr_gap);          \
        READ_VALUES(target, self_interference); \
        READ_VALUES(target, max_sinr);          \
        READ_VALUES(target, max_carrier_power); \
        READ_VALUES(target, station_power);     \
        READ_VALUES(target, inefficiency);      \
        READ_VALUES(target, circuit_power);     \
    } while (0)

fastrate_problem read_problem(const mxArray *fields) {
    fastrate_problem problem = FASTRATE_PROBLEM_INIT;
    READ_FIELDS(problem);
    READ_VALUES(problem, gains);
    READ_VALUES(problem, rate_table);
    READ_VALUES(problem, power_levels);
    READ_WHOLE(problem, links);
    READ_WHOLE(problem, carriers);
    READ_WHOLE(problem, stations);
    READ_WHOLE(problem, objective);
    READ_WHOLE(problem, time_sharing);
    READ_WHOLE(problem, exclusive_stations);
    problem.serving = indices_at(fields, 0, "serving");

    const mxArray *given = field_of(fields, 0, "budgets", mxSTRUCT_CLASS);
    problem.budget_count = given ? mxGetNumberOfElements(given) : 0;
    fastrate_budget *budgets = mxCalloc(problem.budget_count + 1, sizeof *budgets);
    for (size_t at = 0; at < problem.budget_count; at++) {
        fastrate_values limit = values_at(given, at, "limit");
        budgets[at] = (fastrate_budget){
            indices_at(given, at, "links"), limit.count > 0 ? limit.data[0] : 0, values_at(given, at, "coefficients")};
    }

    problem.budgets = budgets;

    given = field_of(fields, 0, "exclusive", mxSTRUCT_CLASS);
    problem.exclusive_count = given ? mxGetNumberOfElements(given) : 0;
    fastrate_indices *sets = mxCalloc(problem.exclusive_count + 1, sizeof *sets);
    for (size_t at = 0; at < problem.exclusive_count; at++) {
        sets[at] = indices_at(given, at, "links");
    }

    problem.exclusive = sets;
    return problem;
}

fastrate_each read_each(const mxArray *fields) {
    fastrate_each each = FASTRATE_EACH_INIT;
    READ_FIELDS(each);
    READ_VALUES(each, budget_limits);
    READ_VALUES(each, start);
    each.serving = indices_at(fields, 0, "serving");
    return each;
}

fastrate_options read_options(const mxArray *fields) {
    fastrate_options options = FASTRATE_OPTIONS_INIT;
    READ_WHOLE(options, method);
    READ_NUMBER(options, absolute_gap);
    READ_NUMBER(options, relative_gap);
    READ_NUMBER(options, time_limit_us);
    READ_WHOLE(options, node_limit);
    READ_WHOLE(options, search_memory);
    READ_WHOLE(options, threads);
    READ_WHOLE(options, paper_settings);
    READ_WHOLE(options, seed);
    return options;
}

fastrate_scenario read_scenario(const mxArray *fields) {
    fastrate_scenario scenario = FASTRATE_SCENARIO_INIT;
    READ_WHOLE(scenario, kind);
    READ_WHOLE(scenario, links);
    READ_WHOLE(scenario, users_per_cell);
    READ_WHOLE(scenario, carriers);
    READ_WHOLE(scenario, no_fading);
    READ_WHOLE(scenario, seed);
    READ_WHOLE(scenario, strongest_serves);
    READ_WHOLE(scenario, by_station);
    READ_VALUES(scenario, snr_db);
    READ_VALUES(scenario, site_distance);
    READ_VALUES(scenario, shadowing_db);
    READ_VALUES(scenario, density);
    READ_VALUES(scenario, longest_link);
    return scenario;
}
