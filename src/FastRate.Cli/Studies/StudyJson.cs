using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>How a study and its measurements are stored. Every number reads back exactly, infinities too.</summary>
internal static class StudyJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
            new RowConverter(),
            new CellConverter(),
        },
    };

    private sealed class RowConverter : JsonConverter<ResultRow>
    {
        private readonly JsonLineFormat format = new();

        public override ResultRow Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            format.Parse(Encoding.UTF8.GetBytes(JsonElement.ParseValue(ref reader).GetRawText())) ?? throw new JsonException();

        public override void Write(Utf8JsonWriter writer, ResultRow value, JsonSerializerOptions options)
        {
            var line = new ArrayBufferWriter<byte>();
            format.Format(value, line);
            writer.WriteRawValue(line.WrittenSpan);
        }
    }

    // Text must come back as text, so that a CSV file quotes it.
    private sealed class CellConverter : JsonConverter<object>
    {
        public override object? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType != JsonTokenType.Number ? reader.GetString()
            : reader.TryGetInt64(out long whole) ? whole
            : (object)reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value, value.GetType(), options);
    }
}
