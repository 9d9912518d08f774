using static System.FormattableString;

namespace FastRate.Model;

/// <summary>Argument checks whose messages name the field and the position.</summary>
internal static class Require
{
    public static double AtLeast(double least, double value, string name) =>
        value >= least && double.IsFinite(value) ? value : throw Bad(name, name, value, Invariant($"at least {least}"));

    public static void EachAtLeastZero(ReadOnlySpan<double> values, string name)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (!double.IsFinite(values[k]) || values[k] < 0)
            {
                throw Bad(name, values.Length == 1 ? name : $"{name}[{k}]", values[k], "at least 0");
            }
        }
    }

    public static int MaxLinks(int maxLinks) => maxLinks is >= 1 and <= Problem.MaxLinks
        ? maxLinks
        : throw new ArgumentException($"maxLinks is {maxLinks}, but it must be from 1 to {Problem.MaxLinks}.", nameof(maxLinks));

    public static void Solvable(Problem problem, int maxLinks)
    {
        ArgumentNullException.ThrowIfNull(problem);
        problem.Validate();
        if (problem.Links > maxLinks)
        {
            throw new ArgumentException(
                $"The problem has {problem.Links} links, but this solver was made for up to {maxLinks}.", nameof(problem));
        }
    }

    /// <summary>The message without the parameter's name, which the framework appends to that of a bad argument.</summary>
    public static string Reason(this ArgumentException error) =>
        error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);

    /// <inheritdoc cref="Reason(ArgumentException)"/>
    public static string Reason(this Exception error) => error is ArgumentException argument ? argument.Reason() : error.Message;

    public static void Length(int length, long expected, string name)
    {
        if (length != expected)
        {
            throw new ArgumentException($"{name} has {length} elements, but it needs {expected}.", name);
        }
    }

    /// <summary>Rates are optional.</summary>
    public static void PowerAndRates(
        ReadOnlySpan<double> power, ReadOnlySpan<double> rates, long powers, long links, string name = "power")
    {
        Length(power.Length, powers, name);
        Length(rates.Length, rates.IsEmpty ? 0 : links, nameof(rates));
        if (power.Overlaps(rates))
        {
            throw new ArgumentException($"rates overlaps {name}; each needs memory of its own.", nameof(rates));
        }
    }

    public static void Schedules(
        ReadOnlySpan<double> schedule, long length, ReadOnlySpan<double> power, ReadOnlySpan<double> rates)
    {
        Length(schedule.Length, length, nameof(schedule));
        if (schedule.Overlaps(power) || schedule.Overlaps(rates))
        {
            throw new ArgumentException("schedule overlaps power or rates; each needs memory of its own.", nameof(schedule));
        }
    }

    public static ArgumentException Bad(string name, string place, double value, string rule) =>
        new(Invariant($"{place} is {value}, but it must be a finite number {rule}."), name);
}
