using System.Runtime.InteropServices;
using FastRate.Numerics.Highs;

namespace FastRate.Benchmarks;

/// <summary>
/// A rate table as the usual integer program, on HiGHS. A binary says that a link reaches a step, and switches on that step's
/// SINR constraint through the least big M that is valid. Powers are shares of their limits, and rows are in units of noise.
/// </summary>
internal static partial class TableProgram
{
    static TableProgram() => NativeLibrary.SetDllImportResolver(typeof(TableProgram).Assembly, HighsLoader.Resolve);

    /// <summary>Returns the best objective that was found, and whether it is proved.</summary>
    /// <param name="problem">Its table is in rising order.</param>
    /// <param name="seconds">The time limit.</param>
    public static (double Objective, bool IsProved) Solve(Problem problem, double seconds)
    {
        (int links, double[] table) = (problem.Links, problem.RateTable.ToArray());
        List<double> cost = [.. new double[links]], least = [], values = [];
        List<int> starts = [], columns = [];
        void AddRow(double atLeast, IEnumerable<(int Column, double Value)> entries)
        {
            least.Add(atLeast);
            starts.Add(columns.Count);
            foreach ((int column, double value) in entries)
            {
                columns.Add(column);
                values.Add(value);
            }
        }

        foreach (int k in Enumerable.Range(0, links))
        {
            double[] heard = [.. Enumerable.Range(0, links)
                .Select(l => problem.Gains[(k * links) + l] * problem.LimitOf(l) / problem.NoiseAt(k, 0))];
            double loudest = 1 + heard.Where((_, l) => l != k).Sum();
            for (int at = 0; at < table.Length && table[at] * problem.SinrGap <= heard[k]; at += 2)
            {
                (int binary, double signal) = (cost.Count, heard[k] / (table[at] * problem.SinrGap));
                cost.Add(problem.WeightOf[k] * (table[at + 1] - (at > 0 ? table[at - 1] : 0)));
                AddRow(1 - loudest, [.. heard.Select((gain, l) => (l, l == k ? signal : -gain)), (binary, -loudest)]);
                if (at > 0)
                {
                    AddRow(0, [(binary - 1, 1), (binary, -1)]);
                }
            }
        }

        using HighsHandle highs = HighsApi.Create();
        HighsApi.SetBool(highs, "output_flag", 0);
        HighsApi.SetInt(highs, "threads", 1);
        SetDouble(highs, "time_limit", seconds);

        // At the default of 1e-6, a big M lets links pass steps that they do not reach.
        SetDouble(highs, "mip_feasibility_tolerance", 1e-9);
        int status = PassMip(
            highs, cost.Count, least.Count, values.Count, HighsApi.RowWise, HighsApi.Maximise, 0, [.. cost],
            new double[cost.Count], [.. cost.Select(_ => 1.0)], [.. least], [.. least.Select(_ => double.PositiveInfinity)],
            [.. starts], [.. columns], [.. values], [.. cost.Select((_, column) => column < links ? 0 : 1)]);
        return status == HighsApi.Error || HighsApi.Run(highs) == HighsApi.Error
            ? throw new InvalidOperationException("HiGHS refused the integer program.")
            : (Objective(highs), HighsApi.ModelStatus(highs) == HighsApi.ModelOptimal);
    }

    [LibraryImport(HighsApi.Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetDouble(HighsHandle highs, string option, double value);

    [LibraryImport(HighsApi.Library, EntryPoint = "Highs_getObjectiveValue")]
    private static partial double Objective(HighsHandle highs);

    [LibraryImport(HighsApi.Library, EntryPoint = "Highs_passMip")]
    private static partial int PassMip(
        HighsHandle highs, int columns, int rows, int entries, int format, int sense, double offset, double[] cost,
        double[] columnLower, double[] columnUpper, double[] rowLower, double[] rowUpper, int[] starts, int[] indices,
        double[] values, int[] integrality);
}
