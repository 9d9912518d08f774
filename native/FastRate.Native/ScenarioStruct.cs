using System.Runtime.InteropServices;
using FastRate.Data;
using FastRate.Model;

namespace FastRate.Native;

// This mirrors fastrate.h, which documents it.
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ScenarioStruct
{
    private static readonly string[] Names = ["rayleigh", "hex", "d2d"];

    public readonly uint StructSize;
    public readonly ScenarioKind Kind;
    public readonly int Links, UsersPerCell, Carriers, NoFading;
    public readonly long Seed;
    public readonly Values SnrDb, SiteDistance, ShadowingDb, Density, LongestLink;

    internal enum ScenarioKind
    {
        Rayleigh,
        Hex,
        DeviceToDevice,
    }

    /// <summary>Writes the gains of consecutive instances, and returns the scenario that drew them.</summary>
    public Scenario Draw(long first, int count, Span<double> gains)
    {
        Scenario scenario = Create();
        if (Seed < 0 || first < 0)
        {
            throw new ArgumentException($"{(Seed < 0 ? $"seed is {Seed}" : $"first is {first}")}, but it must be at least 0.");
        }

        int size = scenario.GainCount(Links);
        Require.Length(gains.Length, (long)count * size, nameof(gains));
        for (int index = 0; index < count; index++)
        {
            scenario.Fill(gains.Slice(index * size, size), Links, Seed, first + index);
        }

        return scenario;
    }

    private Scenario Create()
    {
        if ((uint)Kind >= Names.Length)
        {
            throw new ArgumentException($"kind is {(int)Kind}, which names no scenario.");
        }

        ReadOnlySpan<(string Name, bool IsGiven, ScenarioKind Owner)> parameters =
        [
            ("snr_db", !SnrDb.IsEmpty, ScenarioKind.Rayleigh), ("site_distance", !SiteDistance.IsEmpty, ScenarioKind.Hex),
            ("shadowing_db", !ShadowingDb.IsEmpty, ScenarioKind.Hex), ("fading", NoFading != 0, ScenarioKind.Hex),
            ("users_per_cell", UsersPerCell != 0, ScenarioKind.Hex), ("carriers", Carriers != 0, ScenarioKind.Hex),
            ("density", !Density.IsEmpty, ScenarioKind.DeviceToDevice),
            ("longest_link", !LongestLink.IsEmpty, ScenarioKind.DeviceToDevice),
        ];
        foreach ((string name, bool isGiven, ScenarioKind owner) in parameters)
        {
            if (isGiven && owner != Kind)
            {
                throw new ArgumentException($"{name} is a parameter of {Names[(int)owner]}, not of {Names[(int)Kind]}.");
            }
        }

        (RayleighScenario rayleigh, HexagonalScenario hex, DeviceToDeviceScenario d2d) = (new(), new(), new());
        return Kind switch
        {
            ScenarioKind.Rayleigh => new RayleighScenario { SnrDb = SnrDb.Single("snr_db") ?? rayleigh.SnrDb },
            ScenarioKind.Hex => new HexagonalScenario
            {
                SiteDistance = SiteDistance.Single("site_distance") ?? hex.SiteDistance,
                ShadowingDb = ShadowingDb.Single("shadowing_db") ?? hex.ShadowingDb,
                Fading = NoFading == 0,
                UsersPerCell = UsersPerCell == 0 ? hex.UsersPerCell : UsersPerCell,
                Carriers = Carriers == 0 ? hex.Carriers : Carriers,
            },
            _ => new DeviceToDeviceScenario
            {
                Density = Density.Single("density") ?? d2d.Density,
                LongestLink = LongestLink.Single("longest_link") ?? d2d.LongestLink,
            },
        };
    }
}
