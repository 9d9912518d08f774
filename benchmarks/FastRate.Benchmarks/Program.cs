using FastRate.Benchmarks;

if (args is [Suite.ChildCommand, .. string[] rest])
{
    Suite.MeasureAsChild(rest[0], new(rest[1..]));
    return 0;
}

Dictionary<string, Action<Settings>> benchmarks = Benchmarks();
string[] chosen = [.. args.TakeWhile(word => !word.StartsWith("--", StringComparison.Ordinal))];
if (chosen.Length == 0 || chosen.Any(name => name != "all" && !benchmarks.ContainsKey(name))
    || (args.Length - chosen.Length) % 2 != 0)
{
    Console.Error.WriteLine($"Usage: all|{string.Join('|', benchmarks.Keys)} … [--flag value …]\n{Settings.Help}");
    return 2;
}

var settings = new Settings(args[chosen.Length..]);
foreach (string name in chosen.Contains("all") ? [.. benchmarks.Keys] : chosen)
{
    Console.WriteLine($"\n## {name}\n");
    benchmarks[name](settings);
}

return 0;

// Apart, since a child may run on another build, whose insides some of these would not load with.
static Dictionary<string, Action<Settings>> Benchmarks() => new()
{
    ["kernels"] = KernelBenchmarks.Run,
    ["dc"] = SearchBenchmarks.Dc,
    ["threads"] = SearchBenchmarks.Threads,
    ["rates"] = SearchBenchmarks.MinimumRates,
    ["groups"] = SearchBenchmarks.Groups,
    ["hunt"] = Hunt.Run,
    ["techniques"] = TechniqueBenchmarks.Run,
    ["split"] = SplitBenchmarks.Run,
    ["networks"] = NetworkBenchmarks.Gaps,
    ["network-threads"] = NetworkBenchmarks.Threads,
    ["on-off"] = OnOffBenchmarks.Run,
    ["stations"] = CarrierBenchmarks.Stations,
    ["carriers"] = CarrierBenchmarks.Carriers,
    ["efficiency"] = ObjectiveBenchmarks.Efficiency,
    ["fairness"] = ObjectiveBenchmarks.Fairness,
    ["mmp"] = BaselineBenchmarks.AgainstMmp,
    ["published"] = BaselineBenchmarks.AgainstPublished,
    ["slots"] = SlotBenchmarks.Deadlines,
    ["cell-slots"] = CellBenchmarks.Slots,
    ["cell-proofs"] = CellBenchmarks.Proofs,
    ["closed-loop"] = CellBenchmarks.ClosedLoop,
    ["tables"] = TableBenchmarks.Run,
    ["local"] = SlotBenchmarks.LocalSearch,
    ["suite"] = Suite.Run,
    ["builds"] = Suite.Builds,
    ["tool"] = ToolBenchmarks.Run,
};
