using System.Globalization;

namespace FastRate.Benchmarks;

/// <summary>The flags of a run. A benchmark that needs a file which was not named says so, and is skipped.</summary>
internal sealed class Settings(string[] words)
{
    public const string Help = """
          --seed S          for the generated instances (1)
          --channels FILE   matrices of 20 links or more to use in place of generated ones, in any format that fastrate reads
          --published FILE  CSV of links,index,sum_rate,iterations for those matrices
          --published-efficiency FILE
                            CSV of links,index,efficiency for them, with the best that local search found in its last column
          --log-gains FILE  CSV whose rows end in the log10 gains of 7 links, for a sum of efficiencies
          --network FILE    a measured network in dB, solved with 0 dBm a link and a noise of -105 dBm
          --dsl FILE        JSON lines, each with a spectrum to balance in its field problem
          --only REGEX      the rows to run, in a benchmark that has many
          --count N         the most instances in a row of the networks (10)
          --problems FOLDER files of problems, each as a further row of the suite
          --gap G           the suite's gap in bits, or default (0.01)
          --against FOLDER  holds another build's FastRate.Core.dll and FastRate.Data.dll, to run the suite beside
          --turns N         how often the two builds take turns (5)
          --hunted N        the number of problems in the hunt (100000)
          --long-run S      the seconds of the run that a slot's answer is compared with (0.5)
          --native FILE     the C library
          --tool FILE       the installed fastrate command
        """;

    public string[] Words => words;

    public int Seed => int.Parse(this["seed"] ?? "1", CultureInfo.InvariantCulture);

    public int Count => int.Parse(this["count"] ?? "10", CultureInfo.InvariantCulture);

    public int Turns => int.Parse(this["turns"] ?? "5", CultureInfo.InvariantCulture);

    public int Hunted => int.Parse(this["hunted"] ?? "100000", CultureInfo.InvariantCulture);

    public double LongRun => double.Parse(this["long-run"] ?? "0.5", CultureInfo.InvariantCulture);

    public double? Gap => this["gap"] == "default" ? null : double.Parse(this["gap"] ?? "0.01", CultureInfo.InvariantCulture);

    public string? this[string flag] => words.Chunk(2).LastOrDefault(pair => pair[0] == $"--{flag}")?[1];

    public bool Lacks(params string[] flags)
    {
        string[] missing = [.. flags.Where(flag => this[flag] is null).Select(flag => $"--{flag}")];
        if (missing.Length > 0)
        {
            Console.WriteLine($"Skipped: it needs {string.Join(" and ", missing)}.");
        }

        return missing.Length > 0;
    }
}
