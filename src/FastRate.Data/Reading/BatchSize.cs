using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>The size of a batch. Where only some instances or links are kept, a table may be for those or for all.</summary>
internal readonly record struct BatchSize(
    long Count, InstanceShape Shape, long KeptCount, int KeptLinks, bool BatchIsLast = false)
{
    public int Links => Shape.Links;

    public bool IsCount(long length) => length == Count || length == KeptCount;

    public bool IsLinks(long length) => length == Links || length == KeptLinks;

    /// <summary>As a field sees it: the stations' power has stations where the others have links.</summary>
    public BatchSize For(Field field) =>
        field.Extent == Extent.EachStation ? this with { Shape = new(Shape.Stations), KeptLinks = Shape.Stations } : this;
}
