# The MATLAB package, under Octave. The folder's name has a space, which the compiler's command line must survive.
mkdir "my work" && mv artifacts "my work/" && cd "my work"
in_octave() { octave --no-gui --norc --no-history --quiet "$@"; }
{ line_of README.md "untar "; sample_of matlab; } > first.m
CFLAGS="-O2 -Wall -Wextra -Werror" in_octave first.m | expect_optimum 1

export OCTAVE_PATH=$PWD/$archive/matlab:$checkout/tests/matlab
in_octave --eval fastrate_example | expect_optimum 2
in_octave --eval "run_tests('$checkout')"

echo "Ctrl-C, and a processor without AVX2"
long="fastrate.solve(fastrate.generate('rayleigh', 200), 'noise', 0.01, 'totalPower', 1)"
status=0
timeout --signal=INT --kill-after=20 3 octave-cli --norc --no-history --quiet --eval "$long" || status=$?
[ $status -eq 124 ] || fail "Ctrl-C did not end a solve"
qemu-x86_64 -cpu Nehalem "$(command -v octave-cli)" --norc --no-history --quiet \
    --eval "try, fastrate.version(); catch failure, disp(failure.message); end" | grep 'needs a processor with AVX2'
