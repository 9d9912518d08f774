using FastRate.Data.Arrays;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Layouts;

/// <summary>One of a file's arrays as instances. Each layout has a subclass.</summary>
internal abstract class ArrayInstances(NumericArray array) : IInstanceSource
{
    public virtual string Description => $"{array.Format}, {Quoting.Visible(array.Name)} of {array.ShapeText}";

    public bool IsComplex => array.IsComplex;

    public (long Count, int Links)? Size { get; protected set; }

    public List<string> Warnings { get; } = [.. array.Table?.Warnings ?? []];

    /// <summary>The instances run along the array's last axes, as MATLAB's users keep them.</summary>
    public bool BatchIsLast { get; protected set; }

    protected NumericArray Array => array;

    protected int Links => Size!.Value.Links;

    protected string NameAndShape => $"{array.Table?.Place}{Quoting.Visible(array.Name)} is {array.ShapeText}";

    /// <summary>Chooses the array, and checks that it fits the layout.</summary>
    public static ArrayInstances Open(IReadOnlyList<NumericArray> arrays, ReadOptions options, ColumnPlan? columns)
    {
        Layout layout = options.ChosenLayout;
        int Fit(NumericArray candidate) => layout switch
        {
            Layout.Matrix => MatrixInstances.Fit(candidate),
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
            Layout.Stacked => new StackedInstances(chosen),
            Layout.List => new ListedInstance(chosen, options),
            _ => new FlatInstances(chosen, layout, columns),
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
    protected void Begin(double count, long links)
    {
        Size = links <= Problem.MaxLinks
            ? ((long)count, (int)links)
            : throw new InvalidDataException($"{NameAndShape}: {Limits.TooManyLinks(links)}");
        array.Open();
    }

    protected IEnumerable<double[]> Rows() => Slices.Along(array, array.Shape.Length == 1 ? -1 : 0);

    protected InvalidDataException Misfit(string needed) =>
        new($"{NameAndShape}, but {needed}.{array.Table?.Hint}{LayoutAdvice.For(array)}");
}
