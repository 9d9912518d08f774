namespace FastRate.Model;

/// <summary>What powers give in an instance: interference, rates, the objective and its gradient.</summary>
internal static class InstanceRates
{
    extension<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        /// <summary>I = n + A p.</summary>
        [MethodImpl(Inline)]
        public void Interference(Vec<T> power, Vec<T> interference) =>
            instance.Coupling.MultiplyAdd(power, instance.Noise, interference);

        /// <summary>The same from the columns of the links that are on, which is quicker where those are few.</summary>
        [MethodImpl(Hot)]
        public void SparseInterference(Vec<T> power, Vec<T> interference)
        {
            instance.Noise.CopyTo(interference, instance.Stride);
            for (int l = 0; l < instance.Count; l++)
            {
                if (power.At(l) > 0)
                {
                    interference.AddScaled(power.At(l), instance.Coupling.Column(l), instance.Stride);
                }
            }
        }

        /// <summary>Σ r_k in nats, given the interference.</summary>
        [MethodImpl(Hot)]
        public double SumRate(Vec<T> power, Vec<T> interference)
        {
            T sum = 0;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                sum += instance.RateAt(k, power[k], interference[k]);
            }

            return T.Sum(sum);
        }

        /// <summary>c·p, less the refund.</summary>
        [MethodImpl(Inline)]
        public double Outlay(Vec<T> power) =>
            instance.HasCosts ? instance.PowerCost.Dot(power, instance.Stride) - instance.Refund : 0;

        /// <summary>The sum rate less any costs, given the interference.</summary>
        [MethodImpl(Inline)]
        public double Objective(Vec<T> power, Vec<T> interference) =>
            instance.SumRate(power, interference) - instance.Outlay(power);

        /// <summary>The objective. It also fills in the interference.</summary>
        [MethodImpl(Inline)]
        public double Evaluate(Vec<T> power, Vec<T> interference)
        {
            instance.Interference(power, interference);
            return instance.Objective(power, interference);
        }

        /// <summary>
        /// The two halves of the gradient: q, each link's harm from interference, and π = c + Aᵀ q, what each link's power
        /// costs. The gradient is the marginal rate less π.
        /// </summary>
        [MethodImpl(Hot)]
        public void Costs(Vec<T> power, Vec<T> interference, Vec<T> harm, Vec<T> cost)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                harm[k] = instance.LinksAt(k).Harm(power[k], interference[k]);
            }

            instance.Transposed.MultiplyAdd(harm, instance.PowerCost, cost);
        }

        /// <summary>Each link's rate if it had its limit and heard nobody.</summary>
        [MethodImpl(Hot)]
        public void RatesAlone(Vec<T> rates)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                rates[k] = instance.RateAt(k, instance.Limit[k], instance.Noise[k]);
            }
        }

        /// <summary>The sum rate if every link had its limit and heard nobody: a bound that needs no matrix.</summary>
        public double InterferenceFreeBound() => instance.SumRate(instance.Limit, instance.Noise) * instance.Up;
    }
}
