#!/usr/bin/env bash
# Uses the packages from the current folder, which is outside the checkout. `dotnet cake --target=CheckPackages` runs it.
set -euo pipefail
artifacts=$1 archive=$2 version=$3
checkout=$(cd "$(dirname "$0")/.." && pwd)

# Passes its input through, and fails unless this many lines hold the example's optimum.
expect_optimum() { tee output.txt; test "$(grep -c '7\.28159' output.txt)" -eq "$1"; }

echo "== The tool"
for method in prices dc; do
    "$FASTRATE" solve "$checkout/examples/three-links.json" --method $method --format json
done | expect_optimum 2

echo "== The NuGet package, as it is and compiled ahead of time"
mkdir consumer
cp "$checkout/examples/Embedding/Program.cs" consumer/
cat > consumer/Consumer.csproj <<EOF
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <TrimmerSingleWarn>false</TrimmerSingleWarn>
    <RestorePackagesPath>$PWD/packages</RestorePackagesPath>
    <RestoreAdditionalProjectSources>$artifacts</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="FastRate" Version="[$version]" /></ItemGroup>
</Project>
EOF
dotnet run --project consumer | expect_optimum 3
dotnet publish consumer --use-current-runtime -p:PublishAot=true --output compiled --verbosity quiet
compiled/Consumer | expect_optimum 3

echo "== The C library"
tar -xzf "$artifacts/$archive.tar.gz"
link=(-Wall -Wextra -Werror -pedantic -I "$archive/include" -L "$archive/lib" -lfastrate "-Wl,-rpath,$PWD/$archive/lib")
cc -std=c99 "$archive/example.c" "${link[@]}" -o example
./example | expect_optimum 2
c++ -x c++ -fsyntax-only -Wall -Wextra -Werror "$archive/include/fastrate.h"
# The arguments come before the archive's include folder, so a header that they name wins.
run_c_test() { cc -std=c11 "$checkout/tests/c/$1" "${@:2}" "${link[@]}" -lm -pthread -o c_test && ./c_test; }
run_c_test test_library.c
run_c_test test_library.c -I "$checkout/tests/c/released"
run_c_test test_wide.c
run_c_test test_host_highs.c "$archive/lib/libhighs.so.1"

echo "== The Python module, and the tool from Python"
export PYTHONPATH=$PWD/$archive/python PYTHONDONTWRITEBYTECODE=1
"$PYTHON" "$archive/python/example.py" | expect_optimum 1
"$PYTHON" -m unittest discover --start-directory "$checkout/tests/python"
