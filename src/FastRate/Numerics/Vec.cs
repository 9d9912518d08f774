namespace FastRate.Numerics;

/// <summary>
/// One number a link, in native memory that someone else owns, padded to whole vectors so that no loop has a tail.
/// </summary>
internal readonly unsafe struct Vec<T>(double* data)
    where T : unmanaged, ILanes<T>
{
    public readonly double* Data = data;

    /// <summary>The lanes that start at link <paramref name="k"/>.</summary>
    public ref T this[nint k]
    {
        [MethodImpl(Inline)]
        get => ref *(T*)(Data + k);
    }

    [MethodImpl(Inline)]
    public ref double At(nint k) => ref Data[k];

    /// <summary>Reads an element of either precision. <see cref="At"/> is for doubles alone.</summary>
    [MethodImpl(Inline)]
    public double Get(nint place) => T.IsSingle ? ((float*)Data)[place] : Data[place];

    [MethodImpl(Inline)]
    public void Set(nint place, double value)
    {
        if (T.IsSingle)
        {
            ((float*)Data)[place] = (float)value;
        }
        else
        {
            Data[place] = value;
        }
    }

    [MethodImpl(Inline)]
    public Span<double> First(int count) => new(Data, count);

    [MethodImpl(Inline)]
    public void CopyTo(Vec<T> target, int stride)
    {
        for (nint k = 0; k < stride; k += T.Count)
        {
            target[k] = this[k];
        }
    }

    [MethodImpl(Inline)]
    public void Fill(double value, int stride)
    {
        for (nint k = 0; k < stride; k += T.Count)
        {
            this[k] = value;
        }
    }

    [MethodImpl(Inline)]
    public double Sum(int stride) => T.Sum(PartialSum(stride));

    /// <summary>The sum within each lane.</summary>
    [MethodImpl(Inline)]
    public T PartialSum(int stride)
    {
        T sum = 0;
        for (nint k = 0; k < stride; k += T.Count)
        {
            sum += this[k];
        }

        return sum;
    }

    /// <summary>The first of the largest; 0 if there are none.</summary>
    [MethodImpl(Inline)]
    public int IndexOfLargest(int count)
    {
        int largest = 0;
        for (int k = 1; k < count; k++)
        {
            largest = Data[k] > Data[largest] ? k : largest;
        }

        return largest;
    }

    [MethodImpl(Inline)]
    public double Dot(Vec<T> other, int stride)
    {
        T sum = 0;
        for (nint k = 0; k < stride; k += T.Count)
        {
            sum = T.MultiplyAdd(this[k], other[k], sum);
        }

        return T.Sum(sum);
    }

    [MethodImpl(Inline)]
    public void AddScaled(double factor, Vec<T> other, int stride)
    {
        for (nint k = 0; k < stride; k += T.Count)
        {
            this[k] = T.MultiplyAdd(factor, other[k], this[k]);
        }
    }

    /// <summary>Moves some elements to the front of a target, which may overlap it from before, and pads the rest.</summary>
    public void Gather(ReadOnlySpan<bool> chosen, Vec<T> target, double padding, int length)
    {
        int count = 0;
        for (int at = 0; at < chosen.Length; at++)
        {
            if (chosen[at])
            {
                target.At(count++) = At(at);
            }
        }

        target.First(length)[count..].Fill(padding);
    }
}
