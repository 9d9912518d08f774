using System.Runtime.InteropServices;
using FastRate.Engine;

namespace FastRate.Cli.Studies;

/// <summary>What a trial was timed on.</summary>
internal sealed record Machine(string Processor, int Cores, int VectorBits, string System)
{
    public static Machine This { get; } = new(
        ProcessorName(), Running.Cores.Available, IEngine.HardwareWidth,
        $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}");

    /// <summary>Names are listed where the machines differ, and numbers are left out.</summary>
    public static void Describe(IReadOnlyCollection<Machine> machines, TidyRow provenance)
    {
        string Names(Func<Machine, string> name) =>
            string.Join("; ", machines.Select(name).Distinct().Order(StringComparer.Ordinal));
        int? Common(Func<Machine, int> number) => machines.Select(number).Distinct().ToArray() is [int only] ? only : null;
        provenance["processor"] = Names(machine => machine.Processor);
        provenance["cores"] = Common(machine => machine.Cores);
        provenance["vectorBits"] = Common(machine => machine.VectorBits);
        provenance["system"] = Names(machine => machine.System);
    }

    /// <summary>A line to put under a table; empty if all have one kind of processor.</summary>
    public static string Note(IEnumerable<Machine> machines)
    {
        string[] kinds = [.. machines.Select(machine => $"{machine.Processor} with {machine.VectorBits}-bit vectors")
            .Distinct().Order(StringComparer.Ordinal)];
        return kinds.Length < 2 ? ""
            : $"The timings come from different processors: {Data.Text.Quoting.Visible(string.Join("; ", kinds))}.\n";
    }

    private static string ProcessorName()
    {
        IEnumerable<string> facts = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [];
        return facts.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[^1].Trim()
            ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
            ?? RuntimeInformation.ProcessArchitecture.ToString();
    }
}
