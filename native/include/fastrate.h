/* FastRate: provably optimal transmit powers for interfering wireless links.
 *
 * A solver chooses powers p >= 0 to maximise the sum of w_k r_k in bit/s/Hz, where
 *     r_k = log2(1 + g_kk p_k / (gap (noise_k + s_k p_k + sum over l != k of g_kl p_l))).
 * With N carriers, r_k is the sum of that over them, and powers are N * K, carrier after carrier. Without, N is 1 below.
 * A problem may choose another objective, and may let the links take turns in the slots of a schedule.
 *
 * The caller owns every buffer, and the library keeps no pointer to one after a call returns. A solver takes one call at
 * a time, from any thread; only fastrate_cancel and fastrate_batch_completed may run beside it. Do not use the library
 * after a fork. On Linux it stays loaded after dlclose; elsewhere, do not unload it.
 *
 * Structs start with their size, and later releases only add fields at the end, for which 0 is the default. Start from
 * the _INIT macros. Codes are only ever added.
 */
#ifndef FASTRATE_H
#define FASTRATE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. After an error, fastrate_last_error says what was wrong. */
enum {
    FASTRATE_OK = 0,
    FASTRATE_ERROR_ARGUMENT = 1, /* a null pointer, a wrong size or a bad value */
    FASTRATE_ERROR_BUSY = 2,     /* another thread is using the solver */
    FASTRATE_ERROR_HIGHS = 3,    /* the solve needs the HiGHS library, and cannot load it */
    FASTRATE_ERROR_MEMORY = 4,
    FASTRATE_ERROR_INTERNAL = 5
};

/* Methods. The first three prove a bound; the rest are heuristics. */
enum {
    FASTRATE_AUTO = 0,
    FASTRATE_PRICES = 1,
    FASTRATE_DC = 2,
    FASTRATE_LOCAL = 3,
    FASTRATE_GREEDY = 4,
    FASTRATE_EQUAL = 5,
    FASTRATE_SIR_BALANCING = 6,
    FASTRATE_WATERFILLING = 7,
    FASTRATE_ITERATIVE_WATERFILLING = 8,
    FASTRATE_WMMSE = 9,
    FASTRATE_FP = 10,
    FASTRATE_LEAST_POWER = 11, /* the least powers that meet the minimum rates, on one carrier */
    FASTRATE_FPLINQ = 12,      /* this and the next five switch each link on or off */
    FASTRATE_FLASHLINQ = 13,
    FASTRATE_ITLINQ = 14,
    FASTRATE_ITLINQ_PLUS = 15,
    FASTRATE_GREEDY_LINKS = 16,
    FASTRATE_STRONGEST_LINKS = 17,
    FASTRATE_RANDOM = 18       /* random powers within the limits, which follow from the seed and the gains */
};

/* Objectives. With carriers, p_k is a link's sum over them. */
enum {
    FASTRATE_SUM_RATE = 0,             /* the sum of w_k r_k */
    FASTRATE_MAX_MIN = 1,              /* the least r_k / w_k, over the links of weight above 0 */
    FASTRATE_PROPORTIONAL_FAIR = 2,    /* the sum of w_k ln r_k, without the links that no powers can give a rate */
    FASTRATE_ENERGY_EFFICIENCY = 3,    /* the sum of w_k r_k, over the sum of inefficiency_k p_k + circuit_power_k */
    FASTRATE_SUM_ENERGY_EFFICIENCY = 4 /* the sum of w_k r_k / (inefficiency_k p_k + circuit_power_k) */
};

/* What a solve achieved. */
enum {
    FASTRATE_UNSOLVED = 0,
    FASTRATE_OPTIMAL = 1,         /* the gap is within the tolerance */
    FASTRATE_TIME_LIMIT = 2,      /* stopped early: the powers are feasible and the bound holds */
    FASTRATE_NODE_LIMIT = 3,      /* likewise */
    FASTRATE_CANCELLED = 4,       /* likewise */
    FASTRATE_PRECISION_LIMIT = 5, /* likewise; the tolerance is finer than can be proved */
    FASTRATE_FEASIBLE = 6,        /* a heuristic's answer */
    FASTRATE_NOT_FOUND = 7,       /* no powers that meet the minimum rates were found, which proves nothing */
    FASTRATE_INFEASIBLE = 8,      /* no powers meet the minimum rates */
    FASTRATE_INVALID = 9,         /* one instance of a batch has a bad value, or the method does not take it */
    FASTRATE_MEMORY_LIMIT = 10    /* stopped early: the powers are feasible and the bound holds */
};

typedef struct fastrate_solver fastrate_solver;

/* For a per-link field the count is 0 (the default), 1 (the same for all links) or K. */
typedef struct fastrate_values {
    const double *data;
    size_t count;
} fastrate_values;

/* Links or stations, numbered from 0. */
typedef struct fastrate_indices {
    const int32_t *data;
    size_t count;
} fastrate_indices;

/* The sum of coefficient * power, over these links and all carriers, is at most the limit. */
typedef struct fastrate_budget {
    fastrate_indices links;       /* each at most once */
    double limit;
    fastrate_values coefficients; /* one for each of those links, at least 0; count 0 makes them all 1 */
} fastrate_budget;

/* Each link needs some limit on its power: total_power, max_power, max_carrier_power, a budget or station_power. */
typedef struct fastrate_problem {
    uint32_t struct_size;
    int32_t links;                     /* K */
    fastrate_values gains;             /* K * K power gains; [k * K + l] is from transmitter l to receiver k */
    fastrate_values noise;             /* above 0; required. With carriers the count may also be N * K */
    fastrate_values total_power;       /* count 0 or 1; limits the sum of all powers */
    fastrate_values max_power;         /* limits a link's sum over the carriers */
    fastrate_values weights;           /* default 1 */
    fastrate_values min_rates;         /* default 0 */
    fastrate_values sinr_gap;          /* count 0 or 1; a ratio of at least 1 */
    fastrate_values self_interference; /* default 0 */

    /* Since 0.2.0. */
    fastrate_values max_sinr;          /* the SINR / gap beyond which a link's rate on a carrier rises no more; a ratio */
    fastrate_values max_carrier_power; /* limits a link's power on any one carrier; the count may also be N * K, a mask */
    const fastrate_budget *budgets;    /* they may overlap */
    size_t budget_count;               /* up to 4096, with those of the stations */
    int32_t carriers;                  /* 0, or N up to 4096: gains then holds N matrices, one after the other */
    int32_t stations;                  /* 0, or S up to 4096: a matrix is then K * S, with [k * S + s] from station s to user k */
    fastrate_indices serving;          /* each user's station; count 0 takes the strongest, for each instance of a batch */
    fastrate_values station_power;     /* count 0, 1 or S; limits each station's sum over its users and the carriers */
    int32_t objective;
    int32_t time_sharing;              /* not 0: rates are averages over slots. Up to 256 links, and not with an efficiency */
    fastrate_values inefficiency;      /* the power that a link draws for each unit that it sends; default 1 */
    fastrate_values circuit_power;     /* the power that each link draws even when it is off; an efficiency needs it */

    /* Since 0.3.0. */
    const fastrate_indices *exclusive; /* at most one link of each set has any power on a carrier; sets may overlap */
    size_t exclusive_count;
    int32_t exclusive_stations;        /* not 0: each station's users are such a set too, so it serves one user a carrier */
    int32_t reserved;                  /* must be 0 */
    fastrate_values rate_table;        /* up to 1024 rows, each a threshold (a ratio) and a rate. On a carrier, a link has the
                                        * largest rate whose threshold its SINR / gap reaches, or 0. Count 0 keeps log2 */
    fastrate_values power_levels;      /* each power is 0 or one of these shares of max_power; on several carriers, of
                                        * max_carrier_power. A single 1 is on or off. Count 0 allows any power */
} fastrate_problem;

#define FASTRATE_PROBLEM_INIT                                                                                            \
    {sizeof(fastrate_problem), 0, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, \
     {NULL, 0}, {NULL, 0}, NULL, 0, 0, 0, {NULL, 0}, {NULL, 0}, FASTRATE_SUM_RATE, 0, {NULL, 0}, {NULL, 0}, NULL, 0, 0, 0, \
     {NULL, 0}, {NULL, 0}}

/* The fields in which the instances of a batch differ. One with a count of 0 is left to the problem. Any other has a row for each
 * instance, one after the other, and a row is what the problem's field of that name takes. So `count` instances of K links have
 * `count` weights, or count * K. */
typedef struct fastrate_each {
    uint32_t struct_size;
    int32_t reserved; /* must be 0 */
    fastrate_values noise, total_power, max_power, weights, min_rates, sinr_gap, self_interference, max_sinr, max_carrier_power,
        station_power, inefficiency, circuit_power;
    fastrate_values budget_limits; /* a row has a limit for each of the problem's budgets */
    fastrate_values start;         /* a row has the N * K powers to start from */

    /* Since 0.3.0. */
    fastrate_indices serving;      /* a row has the station of each of the K users */
} fastrate_each;

#define FASTRATE_EACH_INIT                                                                                             \
    {sizeof(fastrate_each), 0, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, \
     {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}}

/* Leaves a gap or a limit unset. */
#define FASTRATE_UNSET (-1)

typedef struct fastrate_options {
    uint32_t struct_size;
    int32_t method;
    double absolute_gap;    /* a search stops when either gap is met; with both unset they are 1e-6 and 1e-4 */
    double relative_gap;
    double time_limit_us;   /* for the whole call; in a batch, for each instance */
    int64_t node_limit;
    int64_t search_memory;  /* bytes; 256 MB if unset */
    int32_t threads;        /* 0 is one thread for a solve, and all cores for a batch */
    int32_t warm_start;     /* not 0: start from this solver's last answer */
    int32_t paper_settings; /* not 0: run FASTRATE_DC as it was published */
    int32_t reserved;       /* must be 0 */

    /* Since 0.3.0. */
    int64_t seed;           /* for FASTRATE_RANDOM */
} fastrate_options;

#define FASTRATE_OPTIONS_INIT                                                                      \
    {sizeof(fastrate_options), FASTRATE_AUTO, FASTRATE_UNSET, FASTRATE_UNSET, FASTRATE_UNSET, FASTRATE_UNSET, \
     FASTRATE_UNSET, 0, 0, 0, 0, 0}

typedef struct fastrate_result {
    uint32_t struct_size;   /* set by the caller */
    int32_t status;
    int32_t method;         /* the one that ran */
    int32_t has_allocation; /* if 0, the powers and rates are 0, and the objective and bound are NaN */
    double objective;       /* what the returned powers or slots give. Proportional fairness may be negative, or -INFINITY */
    double upper_bound;     /* no feasible powers or slots give more; infinite for a heuristic */
    double gap;
    int64_t nodes;
    double seconds;

    /* Since 0.2.0. */
    int64_t slots;          /* those that the schedule uses; 0 without time_sharing or without an allocation */
} fastrate_result;

#define FASTRATE_RESULT_INIT {sizeof(fastrate_result), FASTRATE_UNSOLVED, 0, 0, 0, 0, 0, 0, 0, 0}

/* Where a running search stands. The library owns it, and later releases only add fields at the end. */
typedef struct fastrate_progress {
    void *context;      /* as given to fastrate_set_progress */
    double objective;   /* the best so far */
    double upper_bound;
    double gap;
    int64_t nodes;
    double seconds;
} fastrate_progress;

/* Returns 0 to go on. Anything else ends the solve as fastrate_cancel does. It must return, and not throw or jump. */
typedef int32_t (*fastrate_progress_callback)(const fastrate_progress *progress);

/* The models of `fastrate generate`. */
enum { FASTRATE_RAYLEIGH = 0, FASTRATE_HEX = 1, FASTRATE_D2D = 2 };

/* A parameter that is 0, or has a count of 0, keeps its default. One of another kind of scenario is an error. */
typedef struct fastrate_scenario {
    uint32_t struct_size;
    int32_t kind;
    int32_t links;
    int32_t users_per_cell;        /* hex: link k is in cell k / this; default 1 */
    int32_t carriers;              /* hex: default 1 */
    int32_t no_fading;             /* hex */
    int64_t seed;
    fastrate_values snr_db;        /* rayleigh: default 20 */
    fastrate_values site_distance; /* hex: in metres; default 500 */
    fastrate_values shadowing_db;  /* hex: default 8 */
    fastrate_values density;       /* d2d: links a square kilometre; default 50 */
    fastrate_values longest_link;  /* d2d: in metres; default 65 */

    /* Since 0.3.0. */
    int32_t strongest_serves;      /* hex; not 0: each user hears its own station best on average. It implies by_station */
    int32_t by_station;            /* hex; not 0: a matrix is K * S, for S = K / users_per_cell stations */
} fastrate_scenario;

#define FASTRATE_SCENARIO_INIT \
    {sizeof(fastrate_scenario), FASTRATE_RAYLEIGH, 0, 0, 0, 0, 0, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, 0, 0}

/* The numbers in a schedule: K + 1 slots, each its share of the time and then its N * K powers. Each slot keeps every power
 * limit, and the shares add up to 1. Slots that are not needed come last, and are all 0. */
static inline size_t fastrate_schedule_length(const fastrate_problem *problem) {
    size_t links = (size_t)problem->links, carriers = problem->carriers > 0 ? (size_t)problem->carriers : 1;
    return (links + 1) * (1 + carriers * links);
}

/* The x86-64 build needs AVX2 and FMA, and any other call would abort the process without them. */
#if defined(__x86_64__) && defined(__GNUC__)
static inline int fastrate_cpu_is_supported(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
}
#else
static inline int fastrate_cpu_is_supported(void) { return 1; }
#endif

/* Such as "0.3.0". The text lasts as long as the library. */
const char *fastrate_version(void);

/* The width of the vectors that the loaded build computes with: 512 for AVX-512, 256 for AVX2, and 128 on Arm. */
int32_t fastrate_vector_bits(void);

/* The last error of the calling thread, in UTF-8; never null. The text lasts until that thread's next error. */
const char *fastrate_last_error(void);

/* Makes a solver for up to max_links (1 to 4096) links. Several carriers take up to 256 links, unless those are the users of
 * stations: then N * K * S may be up to 2^26. */
int32_t fastrate_create(int32_t max_links, fastrate_solver **solver);

/* Null is allowed. A solver that is in use is not destroyed; one that was destroyed is an error for every function. */
int32_t fastrate_destroy(fastrate_solver *solver);

/* Does now what would slow the first solves with these options, which may be null. */
int32_t fastrate_warm_up(fastrate_solver *solver, const fastrate_options *options);

/* The same for problems like this one, which budgets, max_sinr, stations, exclusive sets, carriers, time_sharing,
 * rate_table, power_levels and any objective but the sum rate need. */
int32_t fastrate_warm_up_for(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options);

/* Solves one problem. power receives `length` = N * K numbers, and rates K unless it is null. options may be null. start
 * is null, or `length` powers to start from, which may be power itself. With time_sharing, the powers and rates are averages
 * over the slots. */
int32_t fastrate_solve(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                       const double *start, double *power, double *rates, size_t length, fastrate_result *result);

/* The same, and it also writes the slots. schedule receives `schedule_length` = fastrate_schedule_length(problem) numbers,
 * unless it is null and that length is 0. Without time_sharing or without an allocation they are all 0. */
int32_t fastrate_solve_schedule(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                                const double *start, double *power, double *rates, size_t length, double *schedule,
                                size_t schedule_length, fastrate_result *result);

/* Solves `count` instances side by side. The problem's gains hold those of each instance in turn, and its other fields
 * apply to all. power receives `length` = count * N * K numbers, and rates count * K unless it is null. The struct_size of
 * the first result is that of all. */
int32_t fastrate_solve_batch(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                             size_t count, double *power, double *rates, size_t length, fastrate_result *results);

/* The same, and it also writes the schedule of each instance in turn: `schedule_length` = count *
 * fastrate_schedule_length(problem) numbers, unless schedules is null and that length is 0. */
int32_t fastrate_solve_batch_schedules(fastrate_solver *solver, const fastrate_problem *problem,
                                       const fastrate_options *options, size_t count, double *power, double *rates,
                                       size_t length, double *schedules, size_t schedule_length, fastrate_result *results);

/* The same for instances that also differ in the fields of `each`, which may be null. An instance with a bad value there is
 * FASTRATE_INVALID, and the rest go on. */
int32_t fastrate_solve_each(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_each *each,
                            const fastrate_options *options, size_t count, double *power, double *rates, size_t length,
                            double *schedules, size_t schedule_length, fastrate_result *results);

/* The instances that the running batch has finished, or else the last one. It is meant for another thread to show. */
int32_t fastrate_batch_completed(fastrate_solver *solver, size_t *completed);

/* Scores the caller's own powers for `count` instances, which are laid out as for fastrate_solve_each. power holds `length` =
 * count * N * K numbers. objectives receives `count` numbers, and rates count * K unless it is null. feasible, unless it is
 * null, receives for each instance whether the powers keep the exclusive sets, and the limits and minimum rates to 1e-9.
 * No limit is required. */
int32_t fastrate_evaluate(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_each *each, size_t count,
                          const double *power, size_t length, double *objectives, double *rates, int32_t *feasible);

/* Writes a preset for rate_table: "lte-cqi", "nr-mcs", "wifi-mcs", or "bits:B" for the steps (2^b - 1, b) up to B. pairs has
 * room for `capacity` numbers, and count receives how many were written. FASTRATE_PRESET_LENGTH is enough for any. */
enum { FASTRATE_PRESET_LENGTH = 2048 };
int32_t fastrate_named_rate_table(const char *name, double *pairs, size_t capacity, size_t *count);

/* Writes for each power its link's row in the rate_table, from 0, or -1 if it has no rate. The `count` instances are laid out as
 * for fastrate_solve_each. power and steps hold `length` numbers: N * K for each instance, or equally many such sets for each, as
 * the slots of schedules have. An instance without any power is not read, so it may be invalid. For one instance without `each`,
 * it allocates nothing after a solve of that problem. */
int32_t fastrate_find_steps(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_each *each, size_t count,
                            const double *power, size_t length, int32_t *steps);

/* Draws the instances numbered first to first + count - 1, with the same bits as `fastrate generate` on every platform. gains
 * receives `length` = count * N * K * K numbers, or count * N * K * S by station. noise and max_power, unless null, receive the
 * scenario's noise and its limit in watts, which is that of a link, or in hex that of a station. */
int32_t fastrate_generate(const fastrate_scenario *scenario, int64_t first, size_t count, double *gains, size_t length,
                          double *noise, double *max_power);

/* Follows the edge of the rate region of two links, from link 0 alone to link 1 alone, by a max-min solve along each of
 * `count` (2 to 100,000) rays. It keeps the problem's limits, minimum rates and time_sharing, and ignores its weights and
 * objective. The options are those of each solve. Unlike a solve, it always allocates.
 *
 * The buffers are those of a batch of `count`. rates receives the points, and power and schedules what gives at least those
 * rates. The ratio of a result's upper_bound to its objective says how much further out the edge could be. power and
 * schedules may be null with a length of 0, and results may be null.
 *
 * found receives the number of points: 0 if the minimum rates cannot be met, and fewer than `count` if a link can have no
 * rate, a ray got no allocation or the call was cancelled. The numbers after them are 0, and the results are not written. */
int32_t fastrate_rate_region(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                             size_t count, double *power, double *rates, size_t length, double *schedules,
                             size_t schedule_length, fastrate_result *results, size_t *found);

/* Writes the station that each of `users` users hears best, summed over the carriers; the first of them in a tie. This is
 * the choice that a problem without serving makes. gains holds `count` numbers: users * stations for each carrier. */
int32_t fastrate_strongest_stations(const double *gains, size_t count, int32_t stations, int32_t *serving, size_t users);

/* Writes for each carrier and station the user with the most power, or -1 if the station is silent. power holds `length`
 * numbers, in rows of `users`: those of a solve, or of a batch whose instances have the same serving. served receives
 * `served_length` numbers, `stations` for each row. It allocates nothing. */
int32_t fastrate_served_users(const double *power, size_t length, const int32_t *serving, size_t users, int32_t stations,
                              int32_t *served, size_t served_length);

/* Copies the message of the last solve (index 0), or of an instance of the last batch: why there is no allocation, a
 * remark such as that proportional fairness left a link out, or nothing. It is UTF-8, cut to fit, and ends in a zero. */
int32_t fastrate_message(fastrate_solver *solver, size_t index, char *text, size_t capacity);

/* Makes later searches call back on the solving thread, about every interval_us and once more at their end. Batches and
 * heuristics do not call back. A null callback ends the reports. */
int32_t fastrate_set_progress(fastrate_solver *solver, fastrate_progress_callback callback, void *context, double interval_us);

/* Ends the call that is now running on this solver, if there is one, with the best answer so far. */
int32_t fastrate_cancel(fastrate_solver *solver);

/* The bytes that the library has ever put on its garbage-collected heap, and its collections. Neither grows in warm
 * solves; one that needs fastrate_warm_up_for is warm after that call. Either pointer may be null.
 * This call itself may pause other threads. */
int32_t fastrate_heap_statistics(int64_t *allocated_bytes, int64_t *collections);

#ifdef __cplusplus
}
#endif

#endif
