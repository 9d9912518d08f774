using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Search;

/// <summary>What every search of one solver uses, so that its memory limit and its threads count once.</summary>
internal sealed class SearchResources(LowerBound best, Clock clock, Arena arena)
{
    private readonly List<NodeStack> stacks = [];

    public LowerBound Best => best;

    public Clock Clock => clock;

    public Crew Crew { get; } = arena.Own(new Crew());

    public NodePool Pool { get; } = new(arena);

    public NodeStack StackOf(int member)
    {
        while (stacks.Count <= member)
        {
            stacks.Add(new(arena));
        }

        return stacks[member];
    }
}
