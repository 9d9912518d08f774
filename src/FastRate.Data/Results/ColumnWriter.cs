using FastRate.Data.Reading;

namespace FastRate.Data.Results;

/// <summary>Writes results as one array a field, in NPZ or MAT.</summary>
internal sealed class ColumnWriter : IResultWriter
{
    private readonly AtomicFile file;
    private readonly InstanceShape shape;
    private readonly Action<Stream, IEnumerable<Column>> save;
    private readonly NumberColumn index, objective, upperBound, gap, power, rates, nodes, seconds;
    private readonly TextColumn name, method, status, message;
    private readonly TextColumn? objectiveName;
    private readonly NumberColumn? served, steps, slots, slotShare, slotPower, slotSteps;

    public ColumnWriter(string path, InstanceShape shape, Action<Stream, IEnumerable<Column>> save)
    {
        (file, this.shape, this.save) = (new(path), shape, save);
        string? folder = file.Folder;
        index = new("index", folder) { IsInteger = true };
        name = new("name", folder);
        method = new("method", folder);
        status = new("status", folder);
        objective = new("objective", folder);
        upperBound = new("upperBound", folder);
        gap = new("gap", folder);
        power = new("power", folder, shape.PowerAxes);
        rates = new("rates", folder, shape.Links);
        nodes = new("nodes", folder) { IsInteger = true };
        seconds = new("seconds", folder);
        message = new("message", folder);
        served = shape.Stations > 0 ? new("served", folder, shape.ServedAxes) { IsInteger = true } : null;
        steps = shape.HasSteps ? new("steps", folder, shape.PowerAxes) { IsInteger = true } : null;
        objectiveName = shape.NamesObjective ? new("objectiveName", folder) : null;
        if (shape.Slots > 0)
        {
            slots = new("slots", folder) { IsInteger = true };
            slotShare = new("slotShare", folder, shape.Slots);
            slotPower = new("slotPower", folder, [shape.Slots, .. shape.PowerAxes]);
            slotSteps = shape.HasSteps ? new("slotSteps", folder, slotPower.RowShape) { IsInteger = true } : null;
        }
    }

    private Column[] Columns =>
    [
        index, name, method, status, objective, upperBound, gap, power, rates, nodes, seconds, message,
        .. new Column?[] { served, steps, objectiveName, slots, slotShare, slotPower, slotSteps }.OfType<Column>(),
    ];

    public void Write(ResultRow row)
    {
        power.Add(row.PowerIn(shape));
        rates.Add(row.Rates);
        served?.Add(row.ServedIn(shape));
        steps?.Add(row.StepsIn(shape));
        slotSteps?.Add(row.SlotStepsIn(shape));
        index.Add(row.Index);
        name.Add(row.Name);
        method.Add(row.Method.Word());
        status.Add(row.Status.Word());
        objective.Add(row.Objective);
        upperBound.Add(row.UpperBound);
        gap.Add(row.Gap);
        nodes.Add(row.Nodes);
        seconds.Add(row.Seconds);
        message.Add(row.Message);
        objectiveName?.Add(row.ObjectiveName);
        slots?.Add(row.Slots?.Count);
        slotShare?.Add([.. row.Slots?.Select(slot => slot.Share) ?? []]);
        slotPower?.Add([.. row.ScheduleIn(shape).Where((_, at) => at % (1 + shape.Powers) > 0)]);
    }

    public void Flush()
    {
    }

    public void Complete()
    {
        file.WriteSeeking(stream => save(stream, Columns));
        file.Commit();
    }

    public void Dispose()
    {
        Array.ForEach(Columns, column => column.Dispose());
        file.Dispose();
    }
}
