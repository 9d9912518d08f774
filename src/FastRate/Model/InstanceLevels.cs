namespace FastRate.Model;

/// <summary>The powers that each link of an instance with levels may have. The highest is always its limit.</summary>
internal static class InstanceLevels
{
    // What is left of a sum after more than this share is taken away is mostly rounding.
    private const double Cancelled = 1e-4;

    extension<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        /// <summary>The power of a level in the lanes that start at a link. One that is out of reach gives the limit.</summary>
        [MethodImpl(Inline)]
        public T LevelAt(nint k, int level) => level == instance.TopLevel
            ? instance.Limit[k]
            : T.Min(instance.Full[k] * instance.Levels!.Shares[level], instance.Limit[k]);

        /// <summary>The same for one link.</summary>
        [MethodImpl(Inline)]
        public double LevelOf(int link, int level) => level == instance.TopLevel
            ? instance.Limit.At(link)
            : Math.Min(instance.Full.At(link) * instance.Levels!.Shares[level], instance.Limit.At(link));

        /// <summary>The lowest level of a link that has at least this power; or else the top.</summary>
        [MethodImpl(Inline)]
        public int LevelReaching(int link, double power)
        {
            (int low, int high) = (0, instance.TopLevel);
            while (low < high)
            {
                int middle = (low + high) / 2;
                (low, high) = instance.LevelOf(link, middle) < power ? (middle + 1, high) : (low, middle);
            }

            return low;
        }

        /// <summary>The highest level at or below a power. A negative power stays as it is.</summary>
        [MethodImpl(Inline)]
        public T RoundDown(nint k, T power)
        {
            T rounded = T.Min(power, 0);
            for (int level = 1; level <= instance.TopLevel; level++)
            {
                T one = instance.LevelAt(k, level);
                rounded = T.IfLess(power, one, rounded, one);
            }

            return rounded;
        }

        /// <summary>The lowest level at or above a power. A power beyond the limit stays as it is.</summary>
        [MethodImpl(Inline)]
        public T RoundUp(nint k, T power)
        {
            T rounded = T.Max(power, instance.Limit[k]);
            for (int level = instance.TopLevel - 1; level > 0; level--)
            {
                T one = instance.LevelAt(k, level);
                rounded = T.IfLess(one, power, rounded, one);
            }

            return T.IfLess(0, power, rounded, 0);
        }

        /// <summary>Writes the interference after one link's power has changed. The powers hold the change already.</summary>
        [MethodImpl(Hot)]
        public void Follow(int link, double change, Vec<T> power, Vec<T> before, Vec<T> after)
        {
            Vec<T> caused = instance.Coupling.Column(link);
            for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
            {
                T least = before[k] * Cancelled, heard = after[k] = T.MultiplyAdd(caused[k], change, before[k]);
                if (T.AnyLess(heard, least))
                {
                    for (nint j = k; j < k + T.Count; j++)
                    {
                        after.At(j) = instance.Noise.At(j) + instance.Transposed.Column(j).Dot(power, instance.Stride);
                    }
                }
            }
        }
    }
}
