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

    // Since 0.3.0.
    public readonly int StrongestServes, ByStation;

    internal enum ScenarioKind
    {
        Rayleigh,
        Hex,
        DeviceToDevice,
    }

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [112];

    /// <summary>Writes the gains of consecutive instances, and returns the scenario that drew them.</summary>
    public Scenario Draw(long first, int count, Span<double> gains)
    {
        Scenario scenario = Create();
        if (Seed < 0 || first < 0)
        {
            throw new ArgumentException($"{(Seed < 0 ? $"seed is {Seed}" : $"first is {first}")}, but it must be at least 0.");
        }

        bool hasStations = StrongestServes != 0 || ByStation != 0;
        int size = hasStations ? StationGainCount((HexagonalScenario)scenario) : scenario.GainCount(Links);
        Require.Length(gains.Length, (long)count * size, nameof(gains));
        for (int index = 0; index < count; index++)
        {
            Span<double> own = gains.Slice(index * size, size);
            if (hasStations)
            {
                scenario.Create(Links, Seed, first + index).StationGains.CopyTo(own);
            }
            else
            {
                scenario.Fill(own, Links, Seed, first + index);
            }
        }

        return scenario;
    }

    private int StationGainCount(HexagonalScenario hex)
    {
        if (Links < 1 || Links % hex.UsersPerCell != 0)
        {
            throw new ArgumentException(
                $"links is {Links}, but it counts the users of all cells, so it must be a multiple of {hex.UsersPerCell}.");
        }

        GainMatrix.CheckStationSize(hex.Carriers, Links, Links / hex.UsersPerCell);
        return hex.Carriers * Links * (Links / hex.UsersPerCell);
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
            ("strongest_serves", StrongestServes != 0, ScenarioKind.Hex), ("by_station", ByStation != 0, ScenarioKind.Hex),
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
                StrongestServes = StrongestServes != 0,
                KeepsStations = ByStation != 0,
            },
            _ => new DeviceToDeviceScenario
            {
                Density = Density.Single("density") ?? d2d.Density,
                LongestLink = LongestLink.Single("longest_link") ?? d2d.LongestLink,
            },
        };
    }
}
