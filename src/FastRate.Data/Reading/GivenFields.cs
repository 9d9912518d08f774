using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>The values of some fields, which are never changed. Single numbers compare by value, and lists by identity.</summary>
internal readonly struct GivenFields(double[]?[]? values) : IEquatable<GivenFields>
{
    public double[]? this[FieldId id] => values?[(int)id];

    public GivenFields With(FieldId id, double[]? given)
    {
        double[]?[] changed = values is null ? new double[]?[Field.All.Length] : [.. values];
        changed[(int)id] = given;
        return new(changed);
    }

    public GivenFields With(FieldId id, double? given) => With(id, given is double number ? [number] : null);

    public bool Equals(GivenFields other)
    {
        GivenFields own = this;
        return Array.TrueForAll(Field.All, one =>
            one.Extent == Extent.One ? Equals(own[one.Id]?[0], other[one.Id]?[0]) : own[one.Id] == other[one.Id]);
    }

    public override bool Equals(object? obj) => obj is GivenFields other && Equals(other);

    public override int GetHashCode() => values?.Count(given => given is not null) ?? 0;
}
