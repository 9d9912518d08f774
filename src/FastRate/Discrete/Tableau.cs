namespace FastRate.Discrete;

/// <summary>
/// Least powers under rank-one updates. Each link sends p = γ I + x, and the tableau holds I = b + B x. So with x = 0 the least
/// powers are γ b, and B tells how much further each link could go.
/// </summary>
internal sealed unsafe class Tableau<T>(ChoiceCarrier carrier, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> entries = arena.Buffer<double>();
    private readonly double* targets = arena.Zeros<double>(arena.MaxLinks);
    private readonly Vec<T> loads = arena.Doubles<T>(arena.MaxStride + 8), costs = arena.Doubles<T>(arena.MaxStride + 8);
    private readonly Vec<T> sums = arena.Doubles<T>(arena.MaxStride + 8);
    private nint stride;

    [MethodImpl(Inline)]
    public double Heard(nint k) => Row(k).At(carrier.Count);

    [MethodImpl(Inline)]
    public double Power(nint k) => targets[k] * Heard(k);

    /// <summary>After <see cref="Survey"/>: the largest share of any limit's room that a unit of a link's x takes.</summary>
    public double LoadOf(nint k) => loads.At(k);

    /// <summary>After <see cref="Survey"/>: what a unit of a link's x costs in all.</summary>
    public double CostOf(nint k) => costs.At(k);

    /// <summary>Every link is off.</summary>
    [MethodImpl(Hot)]
    public void Reset()
    {
        int count = carrier.Count;
        stride = (count + T.Count) / T.Count * T.Count;
        entries.Reserve(carrier.Room * (carrier.Room + T.Count));
        for (nint k = 0; k < count; k++)
        {
            Row(k)[stride - T.Count] = 0;
            new Span<double>(carrier.Heard(k), count).CopyTo(Row(k).First(count));
            (Row(k).At(count), targets[k]) = (carrier.Link(k).Noise, 0);
        }
    }

    /// <summary>The x that gives a link a higher SINR; infinite if none does.</summary>
    [MethodImpl(Inline)]
    public double ExtraFor(nint k, double target)
    {
        double rise = target - targets[k], room = 1 - (rise * Row(k).At(k));
        return room > 0 ? rise * Heard(k) / room : double.PositiveInfinity;
    }

    /// <summary>For a target whose x is finite.</summary>
    [MethodImpl(Hot)]
    public void Raise(nint k, double target)
    {
        double rise = target - targets[k];
        Vec<T> own = Row(k);
        T factor = 1 / (1 - (rise * own.At(k)));
        targets[k] = target;
        for (nint l = 0; l < stride; l += T.Count)
        {
            own[l] *= factor;
        }

        for (nint j = 0; j < carrier.Count; j++)
        {
            Vec<T> row = Row(j);
            T share = rise * row.At(k);
            for (nint l = 0; l < stride && j != k; l += T.Count)
            {
                row[l] = T.MultiplyAdd(share, own[l], row[l]);
            }
        }
    }

    /// <summary>Whether the least powers keep every limit, with a share to spare or to pass it by.</summary>
    public bool Fits(double share)
    {
        bool fits = true;
        for (nint k = 0; k < carrier.Count; k++)
        {
            fits &= Power(k) <= carrier.Link(k).Limit * share;
        }

        for (nint row = 0; row < carrier.RowCount; row++)
        {
            fits &= Use(row) <= share;
        }

        return fits;
    }

    [MethodImpl(Hot)]
    public void Survey()
    {
        for (nint l = 0; l < stride; l += T.Count)
        {
            (loads[l], costs[l]) = (0, 0);
        }

        for (nint j = 0; j < carrier.Count; j++)
        {
            if (targets[j] > 0)
            {
                (T load, T cost) = (targets[j] * PerRoom(j), targets[j] * carrier.Link(j).Cost);
                for (nint l = 0; l < stride; l += T.Count)
                {
                    (loads[l], costs[l]) = (T.Max(loads[l], load * Row(j)[l]), T.MultiplyAdd(cost, Row(j)[l], costs[l]));
                }
            }
        }

        for (nint k = 0; k < carrier.Count; k++)
        {
            loads.At(k) = double.MaxNative(loads.At(k), ((targets[k] * Row(k).At(k)) + 1) * PerRoom(k));
            costs.At(k) += carrier.Link(k).Cost;
        }

        for (nint row = 0; row < carrier.RowCount; row++)
        {
            SurveyRow(row);
        }
    }

    /// <summary>What <see cref="Survey"/> finds of one link's load.</summary>
    [MethodImpl(Hot)]
    public double LoadAlone(nint k)
    {
        double load = 0;
        for (nint j = 0; j < carrier.Count; j++)
        {
            load = targets[j] > 0 || j == k ? double.MaxNative(load, Rise(j, k) * PerRoom(j)) : load;
        }

        for (nint row = 0; row < carrier.RowCount; row++)
        {
            double rise = 0;
            for (nint j = 0; j < carrier.Count; j++)
            {
                rise += carrier.Row(row)[j] * Rise(j, k);
            }

            load = double.MaxNative(load, rise * PerRoom(1, Use(row)));
        }

        return load;
    }

    [MethodImpl(Inline)]
    private static double PerRoom(double limit, double used) => 1 / double.MaxNative(limit - used, (limit * 1e-30) + 1e-250);

    [MethodImpl(Inline)]
    private double PerRoom(nint k) => PerRoom(carrier.Link(k).Limit, Power(k));

    [MethodImpl(Inline)]
    private double Rise(nint j, nint k) => (targets[j] * Row(j).At(k)) + (j == k ? 1 : 0);

    private double Use(nint row)
    {
        double use = 0;
        for (nint k = 0; k < carrier.Count; k++)
        {
            use += carrier.Row(row)[k] * Power(k);
        }

        return use;
    }

    private void SurveyRow(nint row)
    {
        sums.Fill(0, (int)stride);
        for (nint j = 0; j < carrier.Count; j++)
        {
            if (carrier.Row(row)[j] > 0)
            {
                sums.AddScaled(carrier.Row(row)[j] * targets[j], Row(j), (int)stride);
                sums.At(j) += carrier.Row(row)[j];
            }
        }

        T perRoom = PerRoom(1, Use(row));
        for (nint l = 0; l < stride; l += T.Count)
        {
            loads[l] = T.Max(loads[l], sums[l] * perRoom);
        }
    }

    [MethodImpl(Inline)]
    private Vec<T> Row(nint k) => new(entries.Data + (k * stride));
}
