using FastRate.Data.Arrays;
using FastRate.Data.Reading;
using FastRate.Data.Text;
using FastRate.Model;

namespace FastRate.Data.Layouts;

/// <summary>One of a file's arrays as instances. Each layout has a subclass.</summary>
internal abstract class ArrayInstances(NumericArray array, ReadOptions options) : IInstanceSource
{
    public virtual string Description => $"{array.Format}, {Quoting.Visible(array.Name)} of {array.ShapeText}";

    public bool IsComplex => array.IsComplex;

    public (long Count, InstanceShape Shape)? Size { get; protected set; }

    public List<string> Warnings { get; } = [.. array.Table?.Warnings ?? []];

    /// <summary>The instances run along the array's last axes, as MATLAB's users keep them.</summary>
    public bool BatchIsLast { get; protected set; }

    protected NumericArray Array => array;

    protected InstanceShape Shape => Size!.Value.Shape;

    protected int Links => Shape.Links;

    protected string NameAndShape => $"{array.Table?.Place}{Quoting.Visible(array.Name)} is {array.ShapeText}";

    /// <summary>Chooses the array, and checks that it fits the layout.</summary>
    public static ArrayInstances Open(IReadOnlyList<NumericArray> arrays, ReadOptions options, ColumnPlan? columns)
    {
        Layout layout = options.ChosenLayout;
        int Fit(NumericArray candidate) => layout switch
        {
            Layout.Matrix => MatrixInstances.Fit(candidate, options),
            Layout.Stacked => StackedInstances.Fits(candidate) ? 1 : 0,
            Layout.List => ListedInstance.Fits(candidate) ? 1 : 0,
            _ => FlatInstances.Fits(candidate, layout, columns) ? 1 : 0,
        };
        string advice = layout == Layout.Matrix && arrays.MaxBy(one => one.Length) is NumericArray largest
            ? LayoutAdvice.For(largest)
            : "";
        NumericArray chosen = ArrayChoice.Choose(arrays, options.Variable, Fit, "--variable", advice);
        (chosen as UnreadableArray)?.Open();
        if (chosen.IsComplex && options.Gains is GainUnit.Db or GainUnit.LossDb)
        {
            throw new InvalidDataException(
                $"{Quoting.Visible(chosen.Name)} is complex, so it holds amplitudes and cannot be in dB. Leave out --gains.");
        }

        ArrayInstances instances = layout switch
        {
            Layout.Matrix => new MatrixInstances(chosen, options),
            Layout.Stacked => new StackedInstances(chosen, options),
            Layout.List => new ListedInstance(chosen, options),
            _ => new FlatInstances(chosen, options, columns),
        };
        string?[] notes =
        [
            ArrayChoice.Note(arrays, chosen, options.Variable, "--variable"),
            layout is Layout.Matrix or Layout.Stacked ? LinkEnds.Doubt(chosen.Table, options.Rows) : null,
        ];
        instances.Warnings.AddRange(notes.OfType<string>());
        return instances;
    }

    public abstract IEnumerable<RawInstance> Read();

    /// <summary>The rows and columns of an array with at most two axes; otherwise 0 and 0.</summary>
    protected static (long Rows, long Columns) TableOf(NumericArray candidate) => candidate.Shape switch
    {
        [long length] => (1, length),
        [long rows, long columns] => (rows, columns),
        _ => (0, 0),
    };

    /// <summary>Checks the size, and then that the file holds what the array promises.</summary>
    protected void Begin(double count, long links, long carriers = 0, long stations = 0)
    {
        string? fault = links > Problem.MaxLinks ? Limits.TooManyLinks(links)
            : stations > Problem.MaxLinks ? $"{stations} stations are more than the limit of {Problem.MaxLinks}."
            : carriers > 0 ? TooManyOnCarriers(carriers, links, stations)
            : null;
        Size = fault is null
            ? ((long)count, new((int)links, (int)carriers, (int)stations))
            : throw new InvalidDataException($"{NameAndShape}: {fault}");
        array.Open();
    }

    /// <summary>For a table, whose one batch axis holds either instances or the carriers of one.</summary>
    protected void BeginTable(long matrices, long links) =>
        Begin(options.Carriers ? 1 : matrices, links, options.Carriers ? matrices : 0);

    protected IEnumerable<RawInstance> InstancesOf(IEnumerable<RawInstance> matrices) =>
        options.Carriers ? [CarrierRows.Join(matrices, Shape)] : matrices;

    protected IEnumerable<double[]> Rows() => Slices.Along(array, array.Shape.Length == 1 ? -1 : 0);

    protected InvalidDataException Misfit(string needed) =>
        new($"{NameAndShape}, but {needed}.{array.Table?.Hint}{LayoutAdvice.For(array)}");

    private string? TooManyOnCarriers(long carriers, long links, long stations)
    {
        try
        {
            if (stations > 0)
            {
                GainMatrix.CheckStationSize(carriers, links, stations);
                return null;
            }

            GainMatrix.CheckCarrierSize(carriers, Math.Min(links, options.Links ?? links));
        }
        catch (ArgumentException error)
        {
            return error.Reason();
        }

        return carriers * links * links > Limits.Gains ? $"an instance has at most {Limits.Gains:N0} gains." : null;
    }
}
