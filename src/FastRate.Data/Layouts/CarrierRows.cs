using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Layouts;

/// <summary>Joins the matrices of a table, and the columns beside them, as the carriers of one instance.</summary>
internal static class CarrierRows
{
    public static RawInstance Join(IEnumerable<RawInstance> matrices, InstanceShape shape)
    {
        var values = new double[shape.Powers * shape.Links];
        Dictionary<string, double[]> fields = [];
        foreach ((int carrier, RawInstance matrix) in matrices.Index())
        {
            matrix.Values.CopyTo(values, carrier * matrix.Values.Length);
            foreach ((string name, double[] given) in matrix.Fields ?? new Dictionary<string, double[]>())
            {
                bool mayDiffer = FieldNames.Called(name)?.Extent == Extent.EachPower;
                if (carrier == 0)
                {
                    fields[name] = mayDiffer ? new double[shape.Powers] : given;
                }

                if (mayDiffer)
                {
                    for (int link = 0; link < shape.Links; link++)
                    {
                        fields[name][(carrier * shape.Links) + link] = given[given.Length == 1 ? 0 : link];
                    }
                }
                else if (!given.AsSpan().SequenceEqual(fields[name]))
                {
                    const string Rule = "only noise and maxCarrierPower may";
                    return new() { Error = $"{name} differs between carriers 0 and {carrier}, but {Rule}." };
                }
            }
        }

        // Masks that are all alike are a limit for each link, which more methods take.
        if (fields.GetValueOrDefault("maxCarrierPower") is double[] masks && masks.AsSpan().StartsWith(masks.AsSpan(shape.Links)))
        {
            fields["maxCarrierPower"] = masks[..shape.Links];
        }

        return new() { Values = values, Shape = shape, Fields = fields };
    }
}
