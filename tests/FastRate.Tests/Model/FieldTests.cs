using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Tests.Model;

/// <summary>Holds every interface to the table of fields.</summary>
public class FieldTests : CommandTest
{
    private delegate void Setter(Problem problem, ReadOnlySpan<double> values);

    public static TheoryData<string> All => [.. Field.All.Select(one => one.Name)];

    public static TheoryData<string> Stored => [.. Field.Stored.Select(one => one.Name)];

    protected override bool IgnoresTimes => true;

    [Fact]
    public void EachRowStandsAtItsPlace() => Assert.Equal(Enum.GetValues<FieldId>(), Field.All.Select(one => one.Id));

    [Fact]
    public void EachSettablePropertyOfAProblemIsARowOrIsOfTheChannel() => Assert.Equal(
        Field.Stored.Select(one => $"{one.Id}")
            .Concat([nameof(Problem.Gains), nameof(Problem.StationPower), nameof(Problem.ExclusiveStations)])
            .Concat([nameof(Problem.RateTable), nameof(Problem.PowerLevels)]).Order(),
        typeof(Problem).GetProperties().Where(one => one.SetMethod is { IsPublic: true }).Select(one => one.Name).Order());

    [Theory]
    [MemberData(nameof(Stored))]
    public void ItsPropertiesSetItAndNoOther(string name)
    {
        (Field field, var problem, var options, var batch) =
            (Named(name), new Problem([1.0]), new ReadOptions(), new BatchFields());
        double value = SampleOf(field);
        PropertyInfo property = typeof(Problem).GetProperty($"{field.Id}")!;
        object single = field.Unit == Unit.Objective ? (Objective)value : field.Unit == Unit.Switch ? true : value;
        if (field.Extent == Extent.One)
        {
            property.SetValue(problem, single);
        }
        else
        {
            property.SetMethod!.CreateDelegate<Setter>()(problem, [value]);
        }

        typeof(ReadOptions).GetProperty(property.Name)!.SetValue(options, field.Extent == Extent.One ? single : new[] { value });
        typeof(BatchFields).GetProperty(property.Name)?.SetValue(batch, new ReadOnlyMemory<double>([value]));
        Assert.All(Field.Stored, other =>
        {
            double[] expected = other == field ? [value] : [];
            Assert.Equal(expected, problem.Clone().Get(other.Id));
            Assert.Equal(expected, options.Given[other.Id] ?? []);
            Assert.Equal(expected, Field.Numbers.Contains(other) ? batch[other.Id].Span : expected);
        });
        Assert.Equal(field.Feature != Features.None, problem.Features.Has(field.Feature));
    }

    [Theory]
    [MemberData(nameof(Stored))]
    public void ItPassesThroughJsonItsFlagAndTheRunRecord(string name)
    {
        (Field field, Problem problem) = (Named(name), Problems.ThreeLinks());
        problem.Set(field.Id, [SampleOf(field)]);
        using var line = new MemoryStream();
        ProblemOutput.WriteLine(line, "one", problem);
        using var file = ProblemFile.Open(new MemoryStream(line.ToArray()));
        Assert.Equal([SampleOf(field)], file.Read().Single().Problem!.Get(field.Id));

        string text = field.Spell([SampleOf(field)]), flag = field.Unit == Unit.Switch ? field.Flag : $"{field.Flag} {text}";
        Run($"solve EXAMPLE {flag} --output @results.jsonl --resume");
        Assert.Equal(text, RunRecord.Load(At("results.jsonl"))!.Settings[field.Flag]);
        static string Answer(string row) => Regex.Match(row, "\"status\".*\"nodes\"").Value;
        Assert.Equal(
            Answer(Run("solve - --format json", Encoding.UTF8.GetString(line.ToArray())).Output),
            Answer(File.ReadAllText(At("results.jsonl"))));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void CPythonMatlabAndTheManualHaveIt(string name)
    {
        Field field = Named(name);
        (string snake, bool isNumbers) = (field.SnakeName, Field.Numbers.Contains(field));
        static void Has(string path, string pattern, int times = 1) => Assert.True(
            Regex.Count(Checkout.Read(path), pattern) >= times, $"{path} must have {pattern} {times} times.");
        Has("docs/guide/solving.md", $@"{field.Flag}\b");
        if (field.Id == FieldId.MinSinr)
        {
            return;
        }

        Has("native/include/fastrate.h", $@"(?m)^    [\w, ]*\b{snake}[,;]", isNumbers ? 2 : 1);
        Has("native/FastRate.Native/ProblemStruct.cs", isNumbers ? $@"FieldId\.{field.Id} => {field.Id}," : $@"\b{field.Id}[,;]");
        Has("native/FastRate.Native/EachStruct.cs", $@"FieldId\.{field.Id} => {field.Id},", isNumbers ? 1 : 0);
        Has("native/python/fastrate/_keywords.py", $"    {snake}: ");
        Has("native/python/fastrate/_structs.py", $@"\b{snake}\b");
        Has("native/matlab/+fastrate/+internal/problem_names.m", $"'{name}'");
        Has("native/matlab/gateway/read_structs.c", $@"\b{snake}\b");
        Has("native/matlab/+fastrate/solve.m", $@"\b{name}\b");
        Has("docs/guide/solving.md", $@"(?m)^\| [^|]*`{name}`.*{field.Flag}.*`{field.Id}`", Field.Stored.Contains(field) ? 1 : 0);
        Has("docs/guide/python.md", $@"\b{snake}\b");
    }

    [Theory]
    [InlineData("native/python/fastrate/_options.py", @"METHODS = \(([^)]*)\)")]
    [InlineData("native/matlab/+fastrate/+internal/read_options.m", @"given.method, \{([^}]*)\}")]
    [InlineData("native/include/fastrate.h", @"(?s)(FASTRATE_AUTO = 0.*?)\};")]
    public void TheBindingsListTheMethodsInTheLibrarysOrder(string path, string list) => Assert.Equal(
        FastRate.Engine.Router.MethodNames,
        Regex.Matches(Regex.Match(Checkout.Read(path), list).Groups[1].Value, @"[""']([a-z-]+)[""']|FASTRATE_(\w+) =")
            .Select(name => $"{name.Groups[1]}{name.Groups[2]}".Replace('_', '-')),
        StringComparer.OrdinalIgnoreCase);

    private static Field Named(string name) => Field.All.Single(one => one.Name == name);

    private static double SampleOf(Field field) => field.Unit is Unit.Objective or Unit.Switch ? 1 : 1.25;
}
