namespace FastRate.Search;

/// <summary>Room for the open nodes of one tree. Trees that never run side by side share one.</summary>
internal sealed class NodeStore(Arena arena)
{
    private readonly List<NodeStack> stacks = [];

    public NodeQueue Queue { get; } = new(arena);

    public NodeStack StackOf(int member)
    {
        while (stacks.Count <= member)
        {
            stacks.Add(new(arena));
        }

        return stacks[member];
    }
}
