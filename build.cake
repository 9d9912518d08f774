// dotnet tool restore, and then:
// dotnet cake --target=Build|Test|Lint|Pack|CheckPackages|CheckArm64|CheckAll|Benchmark|BenchmarkPython|Figures
// Build and Test need only the .NET SDK. The others need the Linux tools that .ci/install installs.

using System.Text.Json.Nodes;

var platform = System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier;
var version = XmlPeek("Directory.Build.props", "//Version");
var artifacts = MakeAbsolute(Directory("artifacts"));
const string Parts = "git nuget slurm command python released octave c dask";
var python = EnvironmentVariable("PYTHON", "/usr/bin/python3");

void Run(string program, string arguments, DirectoryPath folder = null, Dictionary<string, string> environment = null)
{
    Information("{0} {1}", program, arguments);
    if (StartProcess(program, new ProcessSettings { Arguments = arguments, WorkingDirectory = folder, EnvironmentVariables = environment }) != 0)
    {
        throw new CakeException($"{program} failed.");
    }
}

// Installs the packed tool from the artifacts alone, and returns the command.
string InstallTool(DirectoryPath folder)
{
    CleanDirectory(folder);
    Run("dotnet", $"tool install FastRate.Cli --version {version} --tool-path \"{folder}\" --source \"{artifacts}\"", folder,
        new() { ["NUGET_PACKAGES"] = $"{folder}/cache" });
    return $"{folder}/fastrate";
}

// Lays out the C library with its header and bindings, and returns the name of that folder and of its archive.
string PackArchive(string runtime)
{
    var name = $"fastrate-{version}-{runtime}";
    var content = artifacts.Combine(name);
    CleanDirectory(content);
    Run("dotnet", $"msbuild native/Library.proj -p:Runtime={runtime} \"-p:Destination={content}/lib\"");
    foreach (var library in GetFiles($"{content}/lib/**/libfastrate.so.0"))
    {
        System.IO.File.CreateSymbolicLink($"{library.GetDirectory()}/libfastrate.so", "libfastrate.so.0");
    }

    foreach (var (source, folder) in new[]
    {
        ("native/archive", "."), ("native/c", "."), ("native/include", "include"), ("native/python", "python"),
        ("native/matlab", "matlab"),
    })
    {
        CopyDirectory(source, content.Combine(folder));
    }

    DeleteDirectories(GetDirectories($"{content}/**/__pycache__"), new() { Recursive = true });
    CopyFiles("{LICENSE,THIRD-PARTY-NOTICES.md}", content);
    CopyFiles("docs/guide/{installing,python,matlab,embedding}.md", content);
    foreach (var file in GetFiles($"{content}/lib/**/*.{{pc,cmake}}"))
    {
        System.IO.File.WriteAllText(file.FullPath, System.IO.File.ReadAllText(file.FullPath).Replace("@VERSION@", version));
    }

    Run("tar", $"-czf {name}.tar.gz {name}", artifacts);
    return name;
}

// `dotnet add package --source` looks nowhere else, so the packages that ours depend on must lie beside them.
void CopyDependencies(string project)
{
    var assets = JsonNode.Parse(System.IO.File.ReadAllText($"{project}/obj/project.assets.json"));
    var cache = assets["packageFolders"].AsObject().Select(folder => folder.Key).ToArray();
    foreach (var (name, package) in assets["targets"].AsObject().First().Value.AsObject())
    {
        if ((string)package["type"] == "package" && package["runtime"] is not null)
        {
            var path = name.ToLowerInvariant();
            CopyFileToDirectory(
                cache.Select(folder => $"{folder}/{path}/{path.Replace('/', '.')}.nupkg").First(System.IO.File.Exists), artifacts);
        }
    }
}

// The checks run in a new folder outside the checkout, as a user would.
void Check(string parts)
{
    var scratch = new DirectoryPath(System.IO.Directory.CreateTempSubdirectory("fastrate-packages-").FullName);
    try
    {
        var script = MakeAbsolute(File("tests/check_packages.sh"));
        Run("bash", $"\"{script}\" \"{artifacts}\" fastrate-{version}-{platform} {parts}", scratch,
            new() { ["PYTHON"] = python });
    }
    finally
    {
        DeleteDirectory(scratch, new() { Recursive = true, Force = true });
    }
}

Task("Build").Does(() => Run("dotnet", "build Fast.sln"));

Task("Test").Does(() => Run("dotnet", "test"));

// This build runs the analyzers and the style rules, with warnings as errors. That leaves the layout to the formatter.
Task("Lint").Does(() =>
{
    Run("dotnet", "build Fast.sln -p:RunAnalyzers=true");
    Run("dotnet", "format whitespace --folder . --verify-no-changes --exclude **/obj/");
    Run(python, "-m flake8 native/python tests/python tests/packages tests/clusters benchmarks/python tests/make_fixtures.py");
    Run(python, "-m mypy --strict --enable-incomplete-feature=Unpack native/python");
});

Task("Pack").Does(() =>
{
    CleanDirectory(artifacts);
    Run("dotnet", $"pack src/FastRate --output \"{artifacts}\"");
    Run("dotnet", $"pack src/FastRate.Data --output \"{artifacts}\"");
    Run("dotnet", $"pack src/FastRate.Cli -p:ToolPlatform={platform} --output \"{artifacts}\"");
    CopyDependencies("src/FastRate.Data");
    var archive = artifacts.Combine(PackArchive(platform));
    Run(python, $"-B \"{archive}/python/backend/fastrate_build.py\" \"{artifacts}\"");
});

// Without these the check would fail minutes later, deep in a test's output.
Task("RequirePythonModules").Does(() =>
{
    bool Lacks(string module) =>
        StartProcess(python, new ProcessSettings { Arguments = $"-c \"import {module}\"", RedirectStandardError = true }) != 0;
    var missing = new[] { "numpy", "scipy", "h5py", "pandas", "distributed", "ensurepip" }.Where(Lacks).ToArray();
    if (missing.Length > 0)
    {
        throw new CakeException($"{python} lacks {string.Join(", ", missing)}. Run .ci/install, or set PYTHON to another.");
    }
});

// Installs each package by the manual's own lines, and solves the example with it by both global methods.
// --parts="c octave" chooses among the scripts in tests/packages.
Task("CheckPackages").IsDependentOn("RequirePythonModules").IsDependentOn("Pack")
    .Does(() => Check(Argument("parts", Parts)));

Task("PackArm64").Does(() => PackArchive("linux-arm64"));

// Runs the C tests and the reference cases for 64-bit Arm under an emulator.
Task("CheckArm64").IsDependentOn("PackArm64").Does(() => Check("arm64"));

// The linters, and then both checks side by side.
Task("CheckAll").IsDependentOn("RequirePythonModules").IsDependentOn("Lint").IsDependentOn("Pack").IsDependentOn("PackArm64")
    .Does(() => Check($"arm64 {Parts}"));

// --run="mmp --channels FILE" chooses benchmarks and gives them flags.
Task("Benchmark").IsDependentOn("Pack").Does(() =>
{
    var tool = InstallTool(artifacts.Combine("tool"));
    var build = System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? "glibc-hwcaps/x86-64-v4" : ".";
    var library = $"{artifacts}/fastrate-{version}-{platform}/lib/{build}/libfastrate.so";
    Run("dotnet", $"run --project benchmarks/FastRate.Benchmarks -- {Argument("run", "all")} "
        + $"--tool \"{tool}\" --native \"{library}\"");
});

Task("BenchmarkPython").Does(() =>
    Run(python, $"benchmarks/python/overhead.py \"{artifacts}/{PackArchive(platform)}\""));

Task("Figures").Does(() =>
{
    const string Tool = "run --project src/FastRate.Cli --";
    Run("dotnet", $"{Tool} sweep examples/three-links.json --snr -10:5:50 --plot docs/guide/sweep.png");
    Run("dotnet", $"{Tool} scale rayleigh --links 8,16,32,48,64,96,128,256 --count 10 --total-power 1 --time-limit 2s --plot docs/guide/scale.png");
    Run("dotnet", $"{Tool} scale d2d --links 12,25,50,100,200,500,1000 --count 3 --time-limit 10s --plot docs/guide/networks.png");
});

RunTarget(Argument("target", "Build"));
