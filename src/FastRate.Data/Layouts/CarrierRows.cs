using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Layouts;

/// <summary>Joins the matrices of a table, and the columns beside them, as the carriers of one instance.</summary>
internal static class CarrierRows
{
    public static RawInstance Join(IEnumerable<RawInstance> matrices, InstanceShape shape)
    {
        var values = new double[shape.Powers * shape.Links];
        List<IReadOnlyDictionary<string, double[]>> rows = [];
        foreach ((int carrier, RawInstance matrix) in matrices.Index())
        {
            matrix.Values.CopyTo(values, carrier * matrix.Values.Length);
            rows.Add(matrix.Fields ?? new Dictionary<string, double[]>());
        }

        Dictionary<string, double[]> fields = [];
        foreach ((string name, double[] first) in rows[0])
        {
            Field field = FieldNames.Called(name)!;
            int other = rows.FindIndex(row => !row[name].AsSpan().SequenceEqual(first));
            if (other > 0 && field.Extent != Extent.EachPower)
            {
                return new() { Error = $"{name} differs between carriers 0 and {other}; only noise and maxCarrierPower may." };
            }

            fields[name] = other < 0 && field.Id != FieldId.Noise ? first
                : [.. rows.SelectMany(row => row[name] is [double all] ? Enumerable.Repeat(all, shape.Links) : row[name])];
        }

        return new() { Values = values, Shape = shape, Fields = fields };
    }
}
