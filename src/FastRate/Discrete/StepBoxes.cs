using System.Runtime.InteropServices;

namespace FastRate.Discrete;

/// <summary>
/// Nodes of the search over steps, one a lane, and what their least steps leave room for. A node holds each link's range of
/// steps, and the power and price at which its tangent last stood. The elimination is that of <see cref="Tableau{T}"/>.
/// </summary>
internal sealed unsafe class StepBoxes<T>(ChoiceCarrier carrier, Arena arena)
    where T : unmanaged, ILanes<T>
{
    public const int Stored = 4;

    // Keeps a divisor above 0.
    private const double Tiny = 1e-250;

    private readonly NativeBuffer<Link> links = arena.Buffer<Link>();
    private readonly NativeBuffer<T> entries = arena.Buffer<T>();
    private readonly NativeBuffer<int> alive = arena.Buffer<int>();

    public Link* Links => links.Data;

    /// <summary>The links that some lane may have on.</summary>
    public ReadOnlySpan<int> Alive => new(alive.Data, AliveCount);

    /// <summary>1 in the lanes whose least steps cannot all be had, and else 0.</summary>
    public T IsEmpty { get; private set; }

    private int AliveCount { get; set; }

    public void Prepare()
    {
        links.Reserve(carrier.Count);
        alive.Reserve(carrier.Count);
    }

    /// <summary>Lanes beyond the nodes repeat the last.</summary>
    [MethodImpl(Hot)]
    public void Read(double* nodes, int count, int length)
    {
        for (nint lane = 0; lane < T.Count; lane++)
        {
            double* node = nodes + (Math.Min(lane, count - 1) * length);
            for (nint at = 0; at < Stored * carrier.Count; at++)
            {
                ((double*)((T*)(Links + (at / Stored)) + (at % Stored)))[lane] = node[at];
            }
        }

        IsEmpty = 0;
    }

    [MethodImpl(Hot)]
    public void Write(int lane, double* node)
    {
        for (nint at = 0; at < Stored * carrier.Count; at++)
        {
            node[at] = ((double*)((T*)(Links + (at / Stored)) + (at % Stored)))[lane];
        }
    }

    /// <summary>Finds the least powers, and lowers each highest step to what the others' least steps leave.</summary>
    public void Propagate()
    {
        KeepSets();
        ListAlive();
        Eliminate();
        Survey();
        LowerSteps();
    }

    [MethodImpl(Hot)]
    private void KeepSets()
    {
        for (int k = 0; carrier.HasSets && k < carrier.Count; k++)
        {
            for (int l = 0; T.AnyLess(0, Links[k].Least) && l < carrier.Count; l++)
            {
                Links[l].Most = carrier.Conflict(k, l) ? T.IfLess(0, Links[k].Least, 0, Links[l].Most) : Links[l].Most;
            }
        }
    }

    [MethodImpl(Hot)]
    private void ListAlive()
    {
        ReadOnlySpan<double> thresholds = carrier.Table!.Thresholds;
        (int count, T isEmpty) = (0, IsEmpty);
        for (int k = 0; k < carrier.Count; k++)
        {
            ref Link link = ref Links[k];
            (isEmpty, link.Low, link.Power) = (T.IfLess(link.Most, link.Least, 1, isEmpty), 0, 0);
            (link.First, link.Last) =
                ((int)-T.Largest(0 - link.Least), Math.Min((int)T.Largest(link.Most), thresholds.Length - 1));
            for (int step = Math.Max(link.First, 1), last = Math.Min((int)T.Largest(link.Least), link.Last); step <= last; step++)
            {
                link.Low = T.IfLess(link.Least, step, link.Low, thresholds[step] * StepTable.Aim);
            }

            (alive.Data[count], count) = (k, count + (link.Last > 0 ? 1 : 0));
        }

        (AliveCount, IsEmpty) = (count, isEmpty);
    }

    [MethodImpl(Hot)]
    private void Eliminate()
    {
        nint count = AliveCount, width = count + 1;
        T* table = entries.Reserve(count * width);
        for (nint i = 0; i < count; i++)
        {
            double* heard = carrier.Heard(alive.Data[i]);
            for (nint j = 0; j < count; j++)
            {
                table[(i * width) + j] = T.Element(heard, alive.Data[j]);
            }

            table[(i * width) + count] = carrier.Link(alive.Data[i]).Noise;
        }

        T isEmpty = IsEmpty;
        for (nint i = 0; i < count; i++)
        {
            ref Link link = ref Links[alive.Data[i]];
            T* own = table + (i * width);

            // A lane that is found empty takes no more steps, so that its numbers stay finite.
            T limit = carrier.Link(alive.Data[i]).Limit * (1 + LevelList.Leeway);
            isEmpty = T.IfLess(limit * (1 - (link.Low * own[i])), link.Low * own[count], 1, isEmpty);
            T target = link.Low = T.IfLess(0, isEmpty, 0, link.Low);
            if (T.AnyLess(0, target))
            {
                Pivot(table, i, count, target);
            }
        }

        IsEmpty = isEmpty;
    }

    [MethodImpl(Inline)]
    private static void Pivot(T* table, nint i, nint count, T target)
    {
        T* own = table + (i * (count + 1));
        T factor = 1 / (1 - (target * own[i]));
        for (nint l = 0; l <= count; l++)
        {
            own[l] *= factor;
        }

        for (T* row = table, end = table + (count * (count + 1)); row < end; row += count + 1)
        {
            T share = target * row[i];
            for (nint l = 0; l <= count && row != own; l++)
            {
                row[l] = T.MultiplyAdd(share, own[l], row[l]);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Survey()
    {
        nint count = AliveCount, width = count + 1;
        T* table = entries.Data;
        for (nint i = 0; i < count; i++)
        {
            ref Link link = ref Links[alive.Data[i]];
            (link.Quiet, link.Echo, link.Load, link.Cost) = (table[(i * width) + count], table[(i * width) + i], 0, 0);
            link.Power = link.Low * link.Quiet;
        }

        for (nint j = 0; j < count; j++)
        {
            ref Link from = ref Links[alive.Data[j]];
            ref Chooser chooser = ref carrier.Link(alive.Data[j]);
            T perRoom = PerRoom(chooser.Limit, from.Power), load = from.Low * perRoom, cost = from.Low * chooser.Cost;
            for (nint i = 0, end = T.AnyLess(0, from.Low) ? count : 0; i < end; i++)
            {
                ref Link link = ref Links[alive.Data[i]];
                link.Load = T.Max(link.Load, load * table[(j * width) + i]);
                link.Cost = T.MultiplyAdd(cost, table[(j * width) + i], link.Cost);
            }

            (from.Load, from.Cost) = (T.Max(from.Load, T.MultiplyAdd(load, from.Echo, perRoom)), from.Cost + chooser.Cost);
        }

        for (nint row = 0; row < carrier.RowCount; row++)
        {
            SurveyRow(carrier.Row(row), table, count);
        }
    }

    [MethodImpl(Hot)]
    private void SurveyRow(double* coefficients, T* table, nint count)
    {
        T use = 0;
        foreach (int k in Alive)
        {
            (use, Links[k].Scratch) = (T.MultiplyAddElement(Links[k].Power, coefficients, k, use), coefficients[k]);
        }

        for (nint j = 0; j < count; j++)
        {
            T share = Links[alive.Data[j]].Low * coefficients[alive.Data[j]];
            for (nint i = 0, end = T.AnyLess(0, share) ? count : 0; i < end; i++)
            {
                ref T rise = ref Links[alive.Data[i]].Scratch;
                rise = T.MultiplyAdd(share, table[(j * (count + 1)) + i], rise);
            }
        }

        T perRoom = PerRoom(1, use);
        foreach (int k in Alive)
        {
            Links[k].Load = T.Max(Links[k].Load, Links[k].Scratch * perRoom);
        }
    }

    [MethodImpl(Inline)]
    private T PerRoom(double limit, T used)
    {
        T room = (limit * (1 + LevelList.Leeway)) - used;
        IsEmpty = T.IfLess(room, 0, 1, IsEmpty);
        return 1 / T.Max(room, (limit * 1e-30) + Tiny);
    }

    // With x = 1 / load, the SINR is γ + x / (b + B x).
    [MethodImpl(Hot)]
    private void LowerSteps()
    {
        ReadOnlySpan<double> thresholds = carrier.Table!.Thresholds;
        foreach (int k in Alive)
        {
            ref Link link = ref Links[k];
            T reach = link.Low + (1 / T.MultiplyAdd(link.Quiet, link.Load, link.Echo)), most = link.Least;
            for (int step = link.First + 1; step <= link.Last; step++)
            {
                most = T.IfLess(reach, thresholds[step] * StepTable.Aim, most, T.Max(most, step));
            }

            link.Most = T.Min(link.Most, most);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Link
    {
        /// <summary>What a node stores: the range of steps, and the tangent's power and price.</summary>
        public T Least, Most, Point, Price;

        /// <summary>The least step's SINR; and at the least steps of all, the power and what is heard.</summary>
        public T Low, Power, Quiet;

        /// <summary>
        /// For a unit of x: how much more the link itself hears, the share of the room that it takes, and its cost.
        /// </summary>
        public T Echo, Load, Cost;

        /// <summary>The highest step's SINR, and the slope of the chord in its logarithm.</summary>
        public T High, Slope;

        /// <summary>Its term in the last bound, the best of its group's, and the profit of its least step.</summary>
        public T Term, OfGroup, Base;

        public T Scratch, Harm;

        /// <summary>The steps that any lane has.</summary>
        public int First, Last;
    }
}
