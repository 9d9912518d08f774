/* Keeps the library's heap from taking half of a limited address space.
 *
 * At its first call the runtime reserves the addresses of its whole heap: 256 GB, or half of `ulimit -v`. Its only control is a
 * setting that is either fixed at build time, which would cap the heap for everybody, or read from the environment, which a
 * library cannot change safely. So the linker sends the runtime's own calls of getenv here, and the host's are not affected.
 */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

/* The heap holds copies of the problem and a batch's results. The search's memory lies outside it. */
enum { SHARE_OF_LIMIT = 8, STEP_MEGABYTES = 64, LEAST_MEGABYTES = 128, MOST_MEGABYTES = 256 * 1024 };

static const char RANGE[] = "DOTNET_GCRegionRange", HARD_LIMIT[] = "DOTNET_GCHeapHardLimit";

char *__real_getenv(const char *name);

char *__wrap_getenv(const char *name) {
    static char answers[2][32];
    int is_range = strcmp(name, RANGE) == 0;
    struct rlimit limit;
    if (!(is_range || strcmp(name, HARD_LIMIT) == 0) || __real_getenv(RANGE) || __real_getenv(HARD_LIMIT)
        || getrlimit(RLIMIT_AS, &limit) != 0) {
        return __real_getenv(name);
    }

    unsigned long long megabytes = (limit.rlim_cur >> 20) / SHARE_OF_LIMIT / STEP_MEGABYTES * STEP_MEGABYTES;
    if (megabytes >= MOST_MEGABYTES) {
        return NULL;
    }

    /* Without a hard limit below its range, the collector can crash in a small one. */
    unsigned long long range = (megabytes > LEAST_MEGABYTES ? megabytes : LEAST_MEGABYTES) << 20;
    snprintf(answers[is_range], sizeof answers[0], "%llx", is_range ? range : range / 4 * 3);
    return answers[is_range];
}
