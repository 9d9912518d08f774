/* Counts the checks of a test program. */
#include <stdio.h>
#include <string.h>

#include "fastrate.h"

static int passed, failed;

#define CHECK(condition) check(condition, #condition, __LINE__)
#define REFUSED(call, words) CHECK((call) == FASTRATE_ERROR_ARGUMENT && strstr(fastrate_last_error(), words))

static void check(int holds, const char *condition, int line) {
    *(holds ? &passed : &failed) += 1;
    if (!holds) {
        printf("line %d: %s (last error: %s)\n", line, condition, fastrate_last_error());
    }
}

static int report(const char *name) {
    printf("%s: %d passed, %d failed\n", name, passed, failed);
    return failed > 0;
}
