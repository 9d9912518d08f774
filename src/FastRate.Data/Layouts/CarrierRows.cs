using FastRate.Data.Reading;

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
                if (carrier == 0)
                {
                    fields[name] = name == "noise" ? new double[shape.Powers] : given;
                }

                if (name == "noise")
                {
                    for (int link = 0; link < shape.Links; link++)
                    {
                        fields[name][(carrier * shape.Links) + link] = given[given.Length == 1 ? 0 : link];
                    }
                }
                else if (!given.AsSpan().SequenceEqual(fields[name]))
                {
                    return new() { Error = $"{name} differs between carriers 0 and {carrier}, but only noise may." };
                }
            }
        }

        return new() { Values = values, Shape = shape, Fields = fields };
    }
}
