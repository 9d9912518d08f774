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
enum { SHARE_OF_LIMIT = 8, LEAST_MEGABYTES = 128, MOST_MEGABYTES = 256 * 1024 };

char *__real_getenv(const char *name);

char *__wrap_getenv(const char *name) {
    static char range[32], enabled[] = "1";
    char *value = __real_getenv(name);
    int is_range = strcmp(name, "DOTNET_GCRegionRange") == 0, is_concurrency = strcmp(name, "DOTNET_gcConcurrent") == 0;
    struct rlimit limit;
    if (value || !(is_range || is_concurrency) || getrlimit(RLIMIT_AS, &limit) != 0) {
        return value;
    }

    unsigned long long megabytes = (limit.rlim_cur >> 20) / SHARE_OF_LIMIT;
    if (megabytes >= MOST_MEGABYTES) {
        return NULL;
    }

    /* Without background collection, the collector crashes when the heap nears the end of its range. */
    if (is_concurrency) {
        return enabled;
    }

    snprintf(range, sizeof range, "%llx", (megabytes > LEAST_MEGABYTES ? megabytes : LEAST_MEGABYTES) << 20);
    return range;
}
