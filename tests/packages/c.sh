# The C library, by CMake, by pkg-config and by hand.
cp "$checkout"/native/c/* .
as_typed README.md "tar -xzf"
as_typed README.md "cmake "
(cd / && "$OLDPWD/build/example") | expect_optimum 2
readelf --dynamic build/example | grep -q 'NEEDED.*\[libfastrate\.so\.0\]' || fail "the program does not need the SONAME"

mkdir later && sed 's/fastrate 0.2/fastrate 99/' CMakeLists.txt > later/CMakeLists.txt && cp example.c later/
cmake -S later -B later/build -DCMAKE_PREFIX_PATH="$PWD/$archive" > later/log.txt 2>&1 && fail "release 99 was found"
grep -q 'requested version "99"' later/log.txt

{
    printf '#include <stdio.h>\n#include <fastrate.h>\nint main(void) {\n'
    sample_of c
    printf 'printf("%%f %%f\\n", result.objective, power[0]);\n}\n'
} > example.c
as_typed docs/guide/installing.md "export PKG_CONFIG_PATH"
as_typed docs/guide/installing.md "cc example.c"
(cd / && "$OLDPWD/example") | expect_optimum 1
c++ -x c++ -fsyntax-only -Wall -Wextra -Werror "$archive/include/fastrate.h"

cc=cc runner=()
source "$checkout/tests/packages/c_tests.sh"

wide=$archive/lib/glibc-hwcaps/x86-64-v4/libfastrate.so.0
loader=/lib64/ld-linux-x86-64.so.2
$loader --glibc-hwcaps-prepend x86-64-v4 --list build/example | grep -qF "$wide" || fail "the loader misses the AVX-512 build"
if $loader --help | grep -q 'x86-64-v4 (supported'; then
    echo "The tests above ran the AVX-512 build. Again with AVX2:"
    runner=(env GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F)
    source "$checkout/tests/packages/c_tests.sh"
else
    echo "This processor has no AVX-512, so that build was not run."
fi
