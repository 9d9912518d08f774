# The NuGet packages, as they are and compiled ahead of time.
dotnet new console --name Consumer --output . > /dev/null
# The project must not compile what lies in the other folders here.
export DefaultItemExcludes='home/**;artifacts/**' TreatWarningsAsErrors=true
as_typed README.md "dotnet add package FastRate "
sample_of csharp > Program.cs
dotnet run | expect_optimum 1

cp "$checkout/examples/Embedding/Program.cs" .
dotnet run | expect_optimum 2
dotnet publish --use-current-runtime -p:PublishAot=true -p:TrimmerSingleWarn=false --output compiled --verbosity quiet
compiled/Consumer | expect_optimum 2

as_typed docs/guide/installing.md "dotnet add package FastRate.Data "
echo 'Console.WriteLine(new FastRate.Data.RayleighScenario().Create(5, 1).Links);' > Program.cs
[ "$(dotnet run)" = 5 ] || fail "FastRate.Data drew no scenario"
