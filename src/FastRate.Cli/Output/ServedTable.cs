using System.Text;
using FastRate.Data.Results;

namespace FastRate.Cli.Output;

/// <summary>Whom each station serves: on each of a few carriers, and beyond that on how many.</summary>
internal static class ServedTable
{
    private const int MostCarriers = 16;

    public static string Of(ResultRow row)
    {
        (int stations, int carriers) = (row.Shape.Stations, row.Shape.Matrices);
        string heading = carriers == 1 ? "User with the most power"
            : carriers <= MostCarriers ? "User with the most power on each carrier"
            : "Users with the most power, and on how many carriers";
        var text = new StringBuilder($"Station  {heading}\n");
        for (int station = 0; station < stations; station++)
        {
            int[] users = [.. Enumerable.Range(0, carriers).Select(carrier => row.Served![(carrier * stations) + station])];
            string served = carriers <= MostCarriers
                ? string.Join(' ', users.Select(user => $"{(user < 0 ? "-" : user),4}"))
                : string.Join(", ", users.Where(user => user >= 0).Order().CountBy(user => user)
                    .Select(user => $"{user.Key}: {user.Value}").DefaultIfEmpty("none"));
            text.Append($"{station,7}  ").Append(served).Append('\n');
        }

        return text.Append('\n').ToString();
    }
}
