/* FastRate: provably optimal transmit powers for interfering wireless links.
 *
 * A solver chooses powers p >= 0 to maximise the sum of w_k r_k in bit/s/Hz, where
 *     r_k = log2(1 + g_kk p_k / (gap (noise_k + s_k p_k + sum over l != k of g_kl p_l))).
 * With N carriers, r_k is the sum of that over them, and powers are N * K, carrier after carrier. Without, N is 1 below.
 *
 * The caller owns every buffer, and the library keeps no pointer to one after a call returns. A solver takes one call at
 * a time, from any thread; only fastrate_cancel may run beside it. Do not unload the library, or use it after a fork.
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
    FASTRATE_FP = 10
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
    FASTRATE_INVALID = 9,         /* one instance of a batch has bad gains, or the method does not take it */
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
    fastrate_values max_carrier_power; /* limits a link's power on any one carrier */
    const fastrate_budget *budgets;    /* they may overlap */
    size_t budget_count;               /* up to 4096, with those of the stations */
    int32_t carriers;                  /* 0, or N up to 4096: gains then holds N matrices, one after the other */
    int32_t stations;                  /* 0, or S: each matrix is then K * S, and [k * S + s] is from station s to user k */
    fastrate_indices serving;          /* each user's station; count 0 takes the strongest, for each instance of a batch */
    fastrate_values station_power;     /* count 0, 1 or S; limits each station's sum over its users and the carriers */
} fastrate_problem;

#define FASTRATE_PROBLEM_INIT                                                                                            \
    {sizeof(fastrate_problem), 0, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, \
     {NULL, 0}, {NULL, 0}, NULL, 0, 0, 0, {NULL, 0}, {NULL, 0}}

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
} fastrate_options;

#define FASTRATE_OPTIONS_INIT                                                                      \
    {sizeof(fastrate_options), FASTRATE_AUTO, FASTRATE_UNSET, FASTRATE_UNSET, FASTRATE_UNSET, FASTRATE_UNSET, \
     FASTRATE_UNSET, 0, 0, 0, 0}

typedef struct fastrate_result {
    uint32_t struct_size;   /* set by the caller */
    int32_t status;
    int32_t method;         /* the one that ran */
    int32_t has_allocation; /* if 0, the powers and rates are 0, and the objective and bound are NaN */
    double objective;       /* what the returned powers give */
    double upper_bound;     /* no feasible powers give more; infinite for a heuristic */
    double gap;
    int64_t nodes;
    double seconds;
} fastrate_result;

#define FASTRATE_RESULT_INIT {sizeof(fastrate_result), FASTRATE_UNSOLVED, 0, 0, 0, 0, 0, 0, 0}

/* The x86-64 build needs AVX2 and FMA, and any other call would abort the process without them. */
#if defined(__x86_64__) && defined(__GNUC__)
static inline int fastrate_cpu_is_supported(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
}
#else
static inline int fastrate_cpu_is_supported(void) { return 1; }
#endif

/* Such as "0.2.0". The text lasts as long as the library. */
const char *fastrate_version(void);

/* The last error of the calling thread, in UTF-8; never null. The text lasts until that thread's next error. */
const char *fastrate_last_error(void);

/* Makes a solver for up to max_links (1 to 4096) links. It takes any number of carriers, with up to 256 links on several. */
int32_t fastrate_create(int32_t max_links, fastrate_solver **solver);

/* Null is allowed. A solver that is in use is not destroyed; one that was destroyed is an error for every function. */
int32_t fastrate_destroy(fastrate_solver *solver);

/* Does now what would slow the first solves with these options, which may be null. */
int32_t fastrate_warm_up(fastrate_solver *solver, const fastrate_options *options);

/* The same for problems like this one, which budgets, max_sinr, stations and carriers need. */
int32_t fastrate_warm_up_for(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options);

/* Solves one problem. power receives `length` = N * K numbers, and rates K unless it is null. options may be null. start
 * is null, or `length` powers to start from, which may be power itself. */
int32_t fastrate_solve(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                       const double *start, double *power, double *rates, size_t length, fastrate_result *result);

/* Solves `count` instances side by side. The problem's gains hold those of each instance in turn, and its other fields
 * apply to all. power receives `length` = count * N * K numbers, and rates count * K unless it is null. The struct_size of
 * the first result is that of all. With station_power, only neighbours with the same serving stations run side by side. */
int32_t fastrate_solve_batch(fastrate_solver *solver, const fastrate_problem *problem, const fastrate_options *options,
                             size_t count, double *power, double *rates, size_t length, fastrate_result *results);

/* Writes the station that each of `users` users hears best, summed over the carriers; the first of them in a tie. This is
 * the choice that a problem without serving makes. gains holds `count` numbers: users * stations for each carrier. */
int32_t fastrate_strongest_stations(const double *gains, size_t count, int32_t stations, int32_t *serving, size_t users);

/* Copies the message of the last solve (index 0), or of an instance of the last batch: why there is no allocation, or
 * nothing. It is UTF-8, cut to fit, and ends in a zero. */
int32_t fastrate_message(fastrate_solver *solver, size_t index, char *text, size_t capacity);

/* Ends the call that is now running on this solver, if there is one, with the best answer so far. */
int32_t fastrate_cancel(fastrate_solver *solver);

/* The bytes that the library has ever put on its garbage-collected heap, and its collections. Neither grows in warm
 * solves; one with budgets, max_sinr, carriers or stations is warm after a first of its kind and size. Either pointer may be
 * null. This call itself may pause other threads. */
int32_t fastrate_heap_statistics(int64_t *allocated_bytes, int64_t *collections);

#ifdef __cplusplus
}
#endif

#endif
