using FastRate.Cli.Output;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Text;
using FastRate.Model;

namespace FastRate.Cli.Running;

/// <summary>A command's open input. Its errors name it, and it watches the SNRs that pass, which show a wrong unit.</summary>
internal sealed class Input : IDisposable
{
    // Beyond these, a unit is far more likely to be wrong than the channel is to be real.
    private const double AbsurdlyWeakDb = -50, AbsurdlyStrongDb = 130;

    private readonly Terminal terminal;
    private readonly bool hasObjectiveFlag;
    private double leastSnr = double.PositiveInfinity, mostSnr;
    private int leastLinks = int.MaxValue;
    private InstanceShape most;
    private Objective studied;
    private bool warned, warnedOfIdleFields, anyWeighted, carriersDiffer;

    public Input(string path, ReadOptions options, Terminal terminal, bool readsTwice)
    {
        (Name, this.terminal) = (path == "-" ? "standard input" : path, terminal);
        hasObjectiveFlag = options.Objective is not null;
        if (path != "-" && !System.IO.File.Exists(path))
        {
            throw new UsageException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.");
        }

        Stream stream = path == "-" ? terminal.OpenInput() : InputFile.OpenRead(path);
        if (readsTwice && !stream.CanSeek)
        {
            using Stream once = stream;
            once.CopyTo(stream = ScratchFile.Create());
        }

        File = Named(() => ProblemFile.Open(stream, options));
        foreach (string warning in File.Warnings)
        {
            terminal.Say($"warning: {Name}: {warning}");
        }
    }

    public double? Bandwidth { get; init; }

    /// <summary>Those of a study, by the instances that have passed so far.</summary>
    public ObjectiveUnits Units => new(studied, anyWeighted, Bandwidth);

    public string Name { get; }

    public ProblemFile File { get; }

    /// <summary>How the input was read, with the range of SNRs that have passed so far.</summary>
    public string Reading => $"Read {Name}: {File.Description}. {Size} " + (mostSnr > 0
        ? $"A link alone at full power{(most.Carriers > 1 ? ", spread evenly," : "")} has an SNR from "
            + $"{10 * Math.Log10(leastSnr):F1} to {10 * Math.Log10(mostSnr):F1} dB{(most.Carriers > 1 ? " at best" : "")}."
        : "No link has any signal.");

    private string Size => (leastLinks < most.Links ? $"From {leastLinks} to {most.Links} links"
        : most.Stations > 0 ? $"The gains are {Counting.Of(most.Links, "user")} × {Counting.Of(most.Stations, "station")}"
        : $"The gains are {most.Links} × {most.Links}")
        + (most.Carriers == 0 ? "." : $", on {(carriersDiffer ? "up to " : "")}{Counting.Of(most.Carriers, "carrier")}.");

    public (long Count, InstanceShape Shape)? Measure() => Named(File.Measure);

    /// <summary>Enough instances to tell which methods take them all. The input must have been measured.</summary>
    public IEnumerable<ProblemEntry> Kinds()
    {
        // Those of an array are all of one kind, and plain ones need no second pass.
        List<ProblemEntry> first = Named(() => File.Read().Where(entry => entry.IsValid).Take(1).ToList());
        bool mayDiffer = File.MayDivideMethods || first.Exists(entry => !entry.Problem!.Features.AreWithin(Features.Basic));
        return File.Count is null && mayDiffer ? File.Read() : first;
    }

    /// <summary>Whether any instance has a minimum rate above 0. The input must have been measured.</summary>
    public bool HasMinRates() => Kinds().Any(entry => entry.Problem?.MinRates.IsEmpty == false)
        && Named(() => File.Read().Any(entry => entry.Problem?.MinRates.ContainsAnyExcept(0) == true));

    /// <summary>Stops if there is nothing to solve or no one objective, and notes which input this was.</summary>
    public (long Count, InstanceShape Shape) MeasureForStudy(Studies.StudyOutput output)
    {
        (long Count, InstanceShape Shape) size = Measure()!.Value;
        if (size.Shape.HasParts)
        {
            throw new UsageException($"{Name} holds parts of a split search, but a study takes whole instances.");
        }

        output.Provenance["inputSha256"] = File.Fingerprint();
        CheckStart(Named(() => File.Read().FirstOrDefault()), size.Count);
        ProblemEntry[] kinds = [.. Kinds().Where(entry => entry.IsValid).DistinctBy(entry => entry.Problem!.Objective).Take(2)];
        if (kinds is [ProblemEntry one, ProblemEntry other])
        {
            throw new UsageException($"{Name}: instance {one.Index} has objective {one.Problem!.Goal.Name} and instance "
                + $"{other.Index} has {other.Problem!.Goal.Name}, but a study averages one. Choose it with --objective.");
        }

        studied = kinds.FirstOrDefault()?.Problem!.Objective ?? default;
        output.Describe(Units);
        return size;
    }

    /// <summary>Stops, before any output is touched, if there is nothing to solve.</summary>
    public void CheckStart(ProblemEntry? first, long? count)
    {
        if (count == 0 || (first is { IsValid: false } && (count == 1 || File.IsFaultOfEveryInstance(first))))
        {
            throw new UsageException(count == 0 ? $"{Name} holds no instances." : $"{Name}: {first!.Error}");
        }
    }

    public IEnumerable<ProblemEntry> Read(Func<long, bool>? wanted = null, Func<ProblemEntry, ProblemEntry>? adjust = null)
    {
        using IEnumerator<ProblemEntry> entries =
            File.Read(wanted ?? (_ => true)).Select(adjust ?? (entry => entry)).GetEnumerator();
        for (Func<bool> next = entries.MoveNext; Named(next);)
        {
            if (entries.Current.IsValid)
            {
                Watch(entries.Current.Problem, entries.Current.Index);
                WarnOfIdleFields(entries.Current.Problem, entries.Current.Index);
            }

            yield return entries.Current;
        }
    }

    /// <summary>Passes over all instances, so that the reading and the units are of them all and not of one shard.</summary>
    public void Survey(Func<ProblemEntry, ProblemEntry>? adjust = null) => _ = Read(adjust: adjust).LongCount();

    public void Dispose() => File.Dispose();

    private TValue Named<TValue>(Func<TValue> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{Name}: {error.Message}", error);
        }
    }

    // Whoever gives these and names no objective has most likely forgotten to.
    private void WarnOfIdleFields(Problem problem, long index)
    {
        if (!warnedOfIdleFields && !hasObjectiveFlag && problem.Objective == default
            && !(problem.CircuitPower.IsEmpty && problem.Inefficiency.IsEmpty))
        {
            warnedOfIdleFields = true;
            terminal.Say($"warning: instance {index} maximises the sum rate, which takes no circuitPower or inefficiency. "
                + "For an efficiency, add --objective.");
        }
    }

    private void Watch(Problem problem, long index)
    {
        double best = 0;
        double[]? onCarriers = problem.Carriers > 1 ? EvenPower.BestSnrs(problem) : null;
        for (int k = 0; k < problem.Links; k++)
        {
            double snr = onCarriers?[k] ?? (problem.DirectGain(k) * problem.LimitOf(k) / problem.NoiseOf[k]);
            (best, leastSnr) = (Math.Max(best, snr), snr > 0 ? Math.Min(leastSnr, snr) : leastSnr);
        }

        anyWeighted |= problem.Weights.ContainsAnyExcept(1);
        mostSnr = Math.Max(mostSnr, best);
        carriersDiffer |= most.Links > 0 && most.Matrices != problem.Carriers;
        (leastLinks, most) = (Math.Min(leastLinks, problem.Links), most.Covering(InstanceShape.Of(problem)));
        if (!warned && best > 0 && 10 * Math.Log10(best) is (< AbsurdlyWeakDb or > AbsurdlyStrongDb) and double decibels)
        {
            warned = true;
            terminal.Say(
                $"warning: the best link of instance {index} has an SNR of {decibels:F0} dB. "
                + "Check --gains, and the units of the noise and the power.");
        }
    }
}
