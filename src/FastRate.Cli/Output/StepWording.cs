using FastRate.Data.Results;

namespace FastRate.Cli.Output;

/// <summary>A link's rows in the rate table: on each of a few carriers, and beyond that on how many.</summary>
internal static class StepWording
{
    private const int MostCarriers = 16;

    public static string Heading(ResultRow row) => row.Carriers <= 1 ? "Step"
        : row.Carriers <= MostCarriers ? "Step on each carrier"
        : "Steps, and on how many carriers";

    public static string Of(ResultRow row, int link, int slot = 0)
    {
        int[] steps = [.. row.StepsOf(slot).Where((_, at) => at % row.Shape.Links == link)];
        return steps.Length <= MostCarriers
            ? string.Join(' ', steps.Select(step => $"{(step < 0 ? "-" : step),2}"))
            : string.Join(", ", steps.Where(step => step >= 0).Order().CountBy(step => step)
                .Select(step => $"{step.Key}: {step.Value}").DefaultIfEmpty("none"));
    }
}
