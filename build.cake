// dotnet tool restore, and then: dotnet cake --target=Build|Test|Lint|Pack|CheckPackages|Benchmark|Figures
// Build and Test need only the .NET SDK. The others need the Linux tools that .ci/install installs.

var platform = System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier;
var version = XmlPeek("Directory.Build.props", "//Version");
var artifacts = MakeAbsolute(Directory("artifacts"));
var archiveName = $"fastrate-{version}-{platform}";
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

Task("Build").Does(() => Run("dotnet", "build Fast.sln"));

Task("Test").Does(() => Run("dotnet", "test"));

// The build runs the analyzers, with warnings as errors.
Task("Lint").IsDependentOn("Build").Does(() =>
{
    Run("dotnet", "format Fast.sln --verify-no-changes --no-restore", environment: new() { ["Configuration"] = "Release" });
    Run(python, "-m flake8 native/python tests/python tests/make_fixtures.py");
    Run(python, "-m mypy --strict native/python");
});

Task("Pack").Does(() =>
{
    CleanDirectory(artifacts);
    Run("dotnet", $"pack src/FastRate --output \"{artifacts}\"");
    Run("dotnet", $"pack src/FastRate.Data --output \"{artifacts}\"");
    Run("dotnet", $"pack src/FastRate.Cli -p:ToolPlatform={platform} --output \"{artifacts}\"");

    var published = artifacts.Combine("native");
    var content = artifacts.Combine(archiveName);
    Run("dotnet", $"publish native/FastRate.Native --runtime {platform} --output \"{published}\"");
    foreach (var (pattern, folder) in new[]
    {
        ($"{published}/libfastrate.{{so,dylib,dll}}", "lib"), ($"{published}/runtimes/{platform}/native/*", "lib"), ("native/include/*", "include"),
        ("native/python/*.py", "python"), ("native/c/*.c", "."), ("LICENSE", "."), ("THIRD-PARTY-NOTICES.md", "."), ("docs/embedding.md", "."),
    })
    {
        CreateDirectory(content.Combine(folder));
        CopyFiles(pattern, content.Combine(folder));
    }

    Run("tar", $"-czf {archiveName}.tar.gz {archiveName}", artifacts);
    DeleteDirectory(published, new() { Recursive = true });
});

// Without these the check would fail minutes later, deep in a test's output.
Task("RequirePythonModules").Does(() =>
{
    bool Lacks(string module) =>
        StartProcess(python, new ProcessSettings { Arguments = $"-c \"import {module}\"", RedirectStandardError = true }) != 0;
    var missing = new[] { "numpy", "scipy", "h5py" }.Where(Lacks).ToArray();
    if (missing.Length > 0)
    {
        throw new CakeException($"{python} lacks {string.Join(", ", missing)}. Run .ci/install, or set PYTHON to another.");
    }
});

// Installs each package outside the checkout, as a user would, and solves the example with it by both global methods.
Task("CheckPackages").IsDependentOn("RequirePythonModules").IsDependentOn("Pack").Does(() =>
{
    var scratch = new DirectoryPath(System.IO.Directory.CreateTempSubdirectory("fastrate-packages-").FullName);
    try
    {
        var tool = InstallTool(scratch.Combine("tool"));
        Run("bash", $"\"{MakeAbsolute(File("tests/check_packages.sh"))}\" \"{artifacts}\" {archiveName} {version}", scratch,
            new() { ["FASTRATE"] = tool, ["PYTHON"] = python });
    }
    finally
    {
        DeleteDirectory(scratch, new() { Recursive = true, Force = true });
    }
});

// --run="mmp --channels FILE" chooses benchmarks and gives them flags.
Task("Benchmark").IsDependentOn("Pack").Does(() =>
{
    var tool = InstallTool(artifacts.Combine("tool"));
    var library = GetFiles($"{artifacts}/{archiveName}/lib/libfastrate.*").Single();
    Run("dotnet", $"run --project benchmarks/FastRate.Benchmarks -- {Argument("run", "all")} --tool \"{tool}\" --native \"{library}\"");
});

Task("Figures").Does(() =>
{
    const string Tool = "run --project src/FastRate.Cli --";
    Run("dotnet", $"{Tool} sweep examples/three-links.json --snr -10:5:50 --plot docs/sweep.png");
    Run("dotnet", $"{Tool} scale rayleigh --links 8,16,32,48,64,96,128,256 --count 10 --total-power 1 --time-limit 2s --plot docs/scale.png");
    Run("dotnet", $"{Tool} scale d2d --links 12,25,50,100,200,500,1000 --count 3 --time-limit 10s --plot docs/networks.png");
});

RunTarget(Argument("target", "Build"));
