using FastRate.Model;

namespace FastRate.Native;

/// <summary>The caller's buffers for one or more allocations. The rates and the schedules may be left out.</summary>
internal readonly unsafe struct Outputs(
    double* power, double* rates, nuint length, double* schedules = null, nuint scheduleLength = 0)
{
    public nuint Length => length;

    public Span<double> Power => Boundary.Span(power, length, nameof(power));

    public Span<double> Rates(int count, int links) =>
        rates is null ? default : Boundary.Span(rates, (nuint)count * (nuint)links, nameof(rates));

    public Span<double> Schedules(long needed) => schedules is null && scheduleLength == 0 ? default : GivenSchedules(needed);

    private Span<double> GivenSchedules(long needed)
    {
        Span<double> given = Boundary.Span(schedules, scheduleLength, "schedule");
        Require.Length(given.Length, needed, "schedule");
        return given;
    }
}
