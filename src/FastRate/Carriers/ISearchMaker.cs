using FastRate.Discrete;
using FastRate.Downlinks;
using FastRate.Exact;

namespace FastRate.Carriers;

/// <summary>Makes the searches for one carrier, at the solver's vector width.</summary>
internal interface ISearchMaker
{
    ISubproblemSearch OverLinks(Arena arena);

    IChoiceSearch OverChoices(Arena arena);

    /// <param name="arena">Owns it.</param>
    /// <param name="links">Climbs for it, once the users are chosen.</param>
    IStationSearch OverStations(Arena arena, ISubproblemSearch links);
}
