# The C tests, for the unpacked archive. The caller names a compiler in cc, and any emulator in the array `runner`.
link=(-Wall -Wextra -Werror -pedantic -I "$archive/include" -L "$archive/lib" -lfastrate "-Wl,-rpath,$PWD/$archive/lib")

# The arguments come before the archive's include folder, so a header that they name wins.
run_c_test() {
    "$cc" -std=c11 "$checkout/tests/c/$1" "${@:2}" "${link[@]}" -lm -pthread -o c_test
    "${runner[@]}" ./c_test
}

"$cc" -std=c99 "$archive/example.c" "${link[@]}" -o example
"${runner[@]}" ./example | expect_optimum 2
"$cc" -std=c99 "$archive/scheduler.c" "${link[@]}" -lm -o scheduler
"${runner[@]}" ./scheduler 10 | expect_throughputs
"${runner[@]}" ./scheduler 10 lte-cqi | expect_throughputs
run_c_test test_library.c
run_c_test test_carriers.c
run_c_test test_stations.c
run_c_test test_objectives.c
run_c_test test_schedules.c
run_c_test test_each.c
run_c_test test_steps.c
run_c_test test_host_highs.c "$archive/lib/libhighs.so.1"
"$PYTHON" "$checkout/tests/packages/reference_cases.py" | run_c_test test_reference.c
