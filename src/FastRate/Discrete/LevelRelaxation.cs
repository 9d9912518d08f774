using FastRate.Search;

namespace FastRate.Discrete;

/// <summary>
/// The tree over power levels for any rates, costs and ranges. A node holds each link's least and highest level. Its bound lets
/// each link take its best level while it hears the others at their least.
/// </summary>
internal readonly unsafe struct LevelRelaxation(
    ChoiceCarrier carrier, ChoiceIncumbent incumbent, Workspace workspace) : IRelaxation
{
    private readonly Link* links = workspace.Arena.Zeros<Link>(workspace.Arena.MaxLinks);
    private readonly double* lower = workspace.Arena.Zeros<double>(workspace.Arena.MaxLinks);

    public int NodeLength => Math.Max(2 * carrier.Count, 1);

    public int Width => 1;

    public int RootCount => 1;

    public void Prepare()
    {
    }

    public void WriteRoot(int index, double* node)
    {
        for (int k = 0; k < carrier.Count; k++)
        {
            (node[2 * k], node[(2 * k) + 1]) = (carrier.Link(k).Least, carrier.Link(k).Most);
        }
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        for (int k = 0; k < carrier.Count; k++)
        {
            links[k] = new() { Least = (int)nodes[2 * k], Most = (int)nodes[(2 * k) + 1] };
        }

        if (!TryPropagate())
        {
            return bounds[0] = double.NegativeInfinity;
        }

        double bound = AddUp(out double atLeast) + incumbent.Offset, cutoff = workspace.Best.Cutoff;
        bounds[0] = Math.Min(bounds[0], bound);
        if (bound > cutoff)
        {
            Reduce(bound - cutoff);
        }

        if (atLeast + incumbent.Offset > workspace.Best.Value || double.IsInfinity(incumbent.Profit))
        {
            incumbent.Offer(new(lower, carrier.Count));
        }

        return bound > cutoff ? cutoff : double.NegativeInfinity;
    }

    public int Divide(int index, double* children)
    {
        (int chosen, double most, bool hasShrunk) = (-1, double.NegativeInfinity, false);
        for (int k = 0; k < carrier.Count; k++)
        {
            (children[2 * k], children[(2 * k) + 1], hasShrunk) =
                (links[k].Least, links[k].Most, hasShrunk || links[k].HasShrunk);
            double stake = (links[k].Term + carrier.Rounding) * (links[k].Least == 0 ? 2 : 1);
            (chosen, most) = links[k].Least < links[k].Most && stake > most ? (k, stake) : (chosen, most);
        }

        if (chosen < 0)
        {
            return hasShrunk ? 1 : 0;
        }

        // The upper part comes first. It starts at the best level, or just above the least.
        int cut = Math.Clamp(links[chosen].Best, links[chosen].Least + 1, links[chosen].Most);
        new Span<double>(children, NodeLength).CopyTo(new(children + NodeLength, NodeLength));
        (children[(2 * chosen) + 1], children[NodeLength + (2 * chosen)]) = (cut - 1, cut);
        return 2;
    }

    // Minimum rates raise the least levels, until nothing moves. Those then lower the highest.
    private bool TryPropagate()
    {
        for (int k = 0; k < carrier.Count; k++)
        {
            if (links[k].Least > links[k].Most)
            {
                return false;
            }

            lower[k] = carrier.PowerOf(k, links[k].Least);
        }

        for (bool hasRisen = true; hasRisen;)
        {
            hasRisen = false;
            for (int k = 0; k < carrier.Count; k++)
            {
                links[k].Quiet = links[k].Most > 0 ? carrier.Interference(k, lower) : 1;
                double needed = carrier.Link(k).MinRate - (LevelWalker.Shortfall / 2);
                while (needed > 0 && carrier.Rate(k, lower[k], links[k].Quiet) < needed)
                {
                    if (++links[k].Least > links[k].Most)
                    {
                        return false;
                    }

                    (lower[k], hasRisen) = (carrier.PowerOf(k, links[k].Least), true);
                }
            }
        }

        return TryKeepRows() && TryKeepSets();
    }

    private bool TryKeepRows()
    {
        for (int row = 0; row < carrier.RowCount; row++)
        {
            double room = 1 + (LevelList.Leeway / 4);
            for (int k = 0; k < carrier.Count; k++)
            {
                room -= carrier.Row(row)[k] * lower[k];
            }

            for (int k = 0; k < carrier.Count && room >= 0; k++)
            {
                while (carrier.Row(row)[k] * (carrier.PowerOf(k, links[k].Most) - lower[k]) > room)
                {
                    links[k].Most--;
                }
            }

            if (room < 0)
            {
                return false;
            }
        }

        return true;
    }

    private bool TryKeepSets()
    {
        bool isKept = true;
        for (int k = 0; carrier.HasSets && k < carrier.Count; k++)
        {
            for (int l = 0; links[k].Least > 0 && l < carrier.Count; l++)
            {
                (isKept, links[l].Most) = carrier.Conflict(k, l) ? (isKept && links[l].Least == 0, 0) : (isKept, links[l].Most);
            }
        }

        return isKept;
    }

    // Of the links of a group that may be off, only the best counts.
    private double AddUp(out double atLeast)
    {
        (double sum, double size, atLeast) = (0, 0, 0);
        for (int k = 0; k < carrier.Count; k++)
        {
            ref Link link = ref links[k];
            (link.Term, link.Best) = (Term(k, link.Least), link.Least);
            atLeast += link.Term;
            for (int level = link.Least + 1; level <= link.Most; level++)
            {
                (link.Term, link.Best) =
                    Term(k, level) is double term && term > link.Term ? (term, level) : (link.Term, link.Best);
            }

            ref double ofGroup = ref links[carrier.Link(k).Group].OfGroup;
            sum += link.Least > 0 ? link.Term : Math.Max(link.Term - ofGroup, 0);
            (ofGroup, size) = (link.Least > 0 ? ofGroup : Math.Max(ofGroup, link.Term), size + Math.Abs(link.Term));
        }

        return sum + (size * carrier.Rounding);
    }

    private void Reduce(double slack)
    {
        for (int k = 0; k < carrier.Count; k++)
        {
            ref Link link = ref links[k];
            double least = (link.Least > 0 ? link.Term : links[carrier.Link(k).Group].OfGroup) - slack;
            (int before, bool mayStayOff) = (link.Most - link.Least, link.Least == 0 && carrier.Link(k).IsInGroup);
            while (link.Most > link.Least && Term(k, link.Most) < least)
            {
                link.Most--;
            }

            while (link.Least < link.Most && !mayStayOff && Term(k, link.Least) < least)
            {
                link.Least++;
            }

            link.HasShrunk = link.Most - link.Least < before;
        }
    }

    [MethodImpl(Inline)]
    private double Term(int k, int level)
    {
        ref Chooser link = ref carrier.Link(k);
        double power = carrier.PowerOf(k, level);
        return level == 0 ? 0
            : (link.Weight * carrier.Rate(k, power, links[k].Quiet) * (1 + carrier.Rounding))
            - (link.Cost * power * (1 - carrier.Rounding));
    }

    private struct Link
    {
        public int Least, Most, Best;
        public double Quiet, Term, OfGroup;
        public bool HasShrunk;
    }
}
