using System.Collections;
using System.Globalization;
using System.Reflection;
using PureHDF.VOL.Native;

namespace FastRate.Data.Hdf5;

/// <summary>
/// What PureHDF knows of a dataset but does not tell in public. The tests of every HDF5 file guard these names.
/// </summary>
internal static class Internals
{
    public static object Hidden(object owner, string property) => Find(owner, property)!;

    /// <summary>The numbers of its filters, in the order in which they were applied.</summary>
    public static int[] FiltersOf(NativeDataset dataset) => Find(dataset, "InternalFilterPipeline") is { } pipeline
        ? [.. ((IEnumerable)Hidden(pipeline, "FilterDescriptions")).Cast<object>()
            .Select(filter => Convert.ToInt32(Hidden(filter, "Identifier"), CultureInfo.InvariantCulture))]
        : [];

    private static object? Find(object owner, string property) =>
        owner.GetType().GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .First(found => found.Name == property).GetValue(owner);
}
