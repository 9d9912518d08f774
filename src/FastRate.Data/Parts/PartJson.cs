using System.Text.Json.Serialization;

namespace FastRate.Data.Parts;

/// <summary>How the field part is written, in a problem's line and in a result's.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, PropertyNameCaseInsensitive = true,
    NumberHandling = JsonNumberHandling.AllowReadingFromString, AllowTrailingCommas = true,
    ReadCommentHandling = System.Text.Json.JsonCommentHandling.Skip, RespectRequiredConstructorParameters = true,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(StoredPart))]
[JsonSerializable(typeof(PartOutcome))]
[JsonSerializable(typeof(PartVersion))]
internal sealed partial class PartJson : JsonSerializerContext;

/// <summary>All that is read of a part before its format is known.</summary>
internal sealed record PartVersion(int Version);

/// <summary>What a part's line holds beside its problem. The checksum covers the problem too.</summary>
internal sealed record StoredPart(
    int Version, PartLabel Label, double AbsoluteGap, double RelativeGap, double[] Power, double Bound, double Closed,
    byte[] Boxes, string Checksum);
