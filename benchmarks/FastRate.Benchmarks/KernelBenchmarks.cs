using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using FastRate.Data;
using FastRate.Engine;
using FastRate.Model;
using FastRate.Numerics;
using FastRate.Presolve;
using Perfolizer.Horology;

namespace FastRate.Benchmarks;

/// <summary>The vector kernels beside plain loops over the same normal form, by BenchmarkDotNet.</summary>
public class KernelBenchmarks
{
    private IKernels scalar = null!, vector = null!;

    private interface IKernels
    {
        void Interference();

        double Rates();

        void Gradient();
    }

    /// <summary>K.</summary>
    [Params(16, 64)]
    public int Links { get; set; }

    /// <summary>Which of the two is timed.</summary>
    [Params(false, true)]
    public bool Vectorised { get; set; }

    private IKernels Chosen => Vectorised ? vector : scalar;

    /// <summary>Loads a Rayleigh instance.</summary>
    [GlobalSetup]
    public void Load()
    {
        Problem problem = new RayleighScenario().Create(Links, 1);
        scalar = new Scalar(problem);
        vector = IEngine.HardwareWidth switch
        {
            512 => new Vector<Lanes512>(problem),
            256 => new Vector<Lanes256>(problem),
            _ => new Vector<Lanes128>(problem),
        };
        Chosen.Interference();
    }

    /// <summary>I = n + A p.</summary>
    [Benchmark]
    public void Interference() => Chosen.Interference();

    /// <summary>Σ w ln(1 + p / I).</summary>
    [Benchmark]
    public double Rates() => Chosen.Rates();

    /// <summary>w / (I + p) − Aᵀ q.</summary>
    [Benchmark]
    public void Gradient() => Chosen.Gradient();

    internal static void Run(Settings settings)
    {
        Job job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithIterationCount(5);
        Summary summary = BenchmarkRunner.Run<KernelBenchmarks>(
            ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile));
        Timing.Heading("Kernel", "K", "Scalar", "Vector", "Ratio");
        foreach (var pair in summary.Reports.GroupBy(report =>
            (report.BenchmarkCase.Descriptor.WorkloadMethod.Name, Links: report.BenchmarkCase.Parameters["Links"])))
        {
            double[] times = [.. pair.OrderBy(report => (bool)report.BenchmarkCase.Parameters["Vectorised"])
                .Select(report => report.ResultStatistics!.Median)];
            Timing.Row(pair.Key.Name, pair.Key.Links, $"{times[0]:F0} ns", $"{times[1]:F0} ns", $"{times[0] / times[1]:F1}×");
        }
    }

    private sealed class Scalar(Problem problem) : IKernels
    {
        private readonly int links = problem.Links;
        private readonly double[] coupling = [.. problem.Gains.ToArray()
            .Select((gain, i) => i % (problem.Links + 1) == 0 ? 0 : gain / problem.DirectGain(i / problem.Links))];
        private readonly double[] power = [.. Enumerable.Repeat(1.0, problem.Links)], interference = new double[problem.Links],
            gradient = new double[problem.Links];

        public void Interference()
        {
            for (int k = 0; k < links; k++)
            {
                ReadOnlySpan<double> row = coupling.AsSpan(k * links, links), powers = power;
                double sum = 0.01;
                for (int l = 0; l < row.Length; l++)
                {
                    sum += row[l] * powers[l];
                }

                interference[k] = sum;
            }
        }

        public double Rates()
        {
            double sum = 0;
            for (int k = 0; k < links; k++)
            {
                sum += Math.Log(1 + (power[k] / interference[k]));
            }

            return sum;
        }

        public void Gradient()
        {
            Span<double> result = gradient;
            result.Clear();
            for (int k = 0; k < links; k++)
            {
                ReadOnlySpan<double> row = coupling.AsSpan(k * links, links);
                double marginal = 1 / (interference[k] + power[k]), harm = power[k] * marginal / interference[k];
                result[k] += marginal;
                for (int l = 0; l < row.Length; l++)
                {
                    result[l] -= row[l] * harm;
                }
            }
        }
    }

    private sealed class Vector<T> : IKernels
        where T : unmanaged, ILanes<T>
    {
        private readonly Instance<T> instance;
        private readonly Vec<T> interference, harm, gradient;

        public Vector(Problem problem)
        {
            var arena = new Arena(problem.Links);
            instance = new(arena);
            new Normaliser<T>(instance, new(instance), problem.Links).Load(problem, Features.None, null, out _);
            (interference, harm, gradient) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
        }

        public void Interference() => instance.Interference(instance.Limit, interference);

        public double Rates() => instance.SumRate(instance.Limit, interference);

        public void Gradient()
        {
            instance.Costs(instance.Limit, interference, harm, gradient);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                gradient[k] = instance.LinksAt(k).Marginal(instance.Limit[k], interference[k]) - gradient[k];
            }
        }
    }
}
